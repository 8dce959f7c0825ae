"""The riders' side: quoting, confirming, changing and cancelling."""

"""The browser: signing in, the conversation as a page, the board and the dispatcher's desk."""

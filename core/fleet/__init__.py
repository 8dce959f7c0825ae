"""The vehicles' side: stored plans, drivers' jobs and the dispatcher's use cases."""

"""What a plan is. Read in this order: model, schedule, evaluator, deadhead, plan, checker."""

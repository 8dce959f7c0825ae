"""Pure planning: a plan and a request or a report go in; a new plan or a refusal comes out.

Read in this order: model, duty, forecast, plan (what a plan is); weave, lifting (changing one duty);
claims, workday, gaps, clashes, costs, candidates, chains, moves, ilp, placing, room (seating people);
offers, alternatives, changes (what riders ask); positions, swaps, repair, upheavals, undoing
(what happens); overruling (the office's last word); checker.
"""

"""Finding seats. Read in this order:

shipment, insertion, removal (one vehicle); workday, gaps, costs, candidates, chains, moves, ilp, placement
(one shipment, in the whole fleet); budget, ejection, reinsertion (the one operation that the actions call).
"""

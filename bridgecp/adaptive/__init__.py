"""Uncertain wear: the best way to act after each inspection.

settings.py    what is asked for, and its limits
chance.py      how many years of ordinary wear a year brings
element.py     one element: its states, and its costs
choices.py     what it may do in each state
chain.py       those states from year to year, with those that behave alike as one
correlation.py expected costs when elements wear together
groups.py      backward induction over the joint state of several elements
strategies.py  what each strategy does in a year
simulation.py  the strategies on paths of true wear
best_rule.py   the adaptive strategy, for one group or for several
planning.py    `adapt`, which puts these together
study.py       its result
reading.py     from an inspector's reading to an element's state
advice.py      what to do after one inspection
inspection.py  an inspection that can occur, and a map of the choices around it
"""

"""Reads files of counts as people keep them. `docs/users/reading-files.md` states the rules.

bytes → sheets (`sources`) → a table under its header (`tables`) → dated rows (`dates`) →
the columns that hold counts (`columns`, `numbers`) → one value a date, region and series
(`regions`, `kinds`, `repeats`, `counts`)
"""

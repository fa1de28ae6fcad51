"""Results to Plotly figures and display tables, for pages and reports alike.

A figure is a plain dict, since Plotly's validating classes take longer than the analyses do. A module
that binds `REPORT = (analysis name, function)` gives that analysis's figures to reports: the function
takes the result, its recording and the units, and returns `Plot`s, the most telling first.
"""

# From the row of find-crossing --predict, where to run and what to scan.
{ print_scan(cell(mass), cell("slope")) }

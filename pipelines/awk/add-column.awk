# Puts a constant `value` before each row, in a column named `column`.
HEADER != last_header { print column, last_header = HEADER }
{ print value, $0 }

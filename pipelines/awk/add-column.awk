# Puts a constant `value` before each row, in a column named `column`. That replaces one which the row has.
function without(line,    cells, count, i, rest) {
    count = split(line, cells, FS)
    for (i = 1; i <= count; i++) if (!has(column) || i != COLUMN[column]) rest = rest OFS cells[i]
    return rest
}
HEADER != last_header { print column without(last_header = HEADER) }
{ print value without($0) }

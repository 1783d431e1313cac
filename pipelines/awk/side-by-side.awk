# Joins tables of one row each into one row, with each of their `columns` and its error.
{
    count = split(columns, name, ",")
    for (i = 1; i <= count; i++)
        if (has(name[i] "_err")) { value[i] = cell(name[i]); error[i] = cell(name[i] "_err") }
}
END {
    for (i = 1; i <= count; i++) {
        header = header (i > 1 ? OFS : "") name[i] OFS name[i] "_err"
        row = row (i > 1 ? OFS : "") value[i] OFS error[i]
    }
    print header
    print row
}

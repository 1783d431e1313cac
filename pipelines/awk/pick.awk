# See bin/pick.
matches(conditions) {
    count = split(columns, names, " ")
    header = count ? "" : HEADER
    row = count ? "" : $0
    usable = 1
    for (i = 1; i <= count; i++) {
        header = header (i > 1 ? OFS : "") names[i]
        row = row (i > 1 ? OFS : "") cell(names[i])
        usable = usable && cell(names[i]) != NAN
    }
    if (!usable) next
    if (header != last_header) print last_header = header
    print row
}
END { if (last_header == "") die("no row has " conditions (columns == "" ? "" : " and values of " columns)) }

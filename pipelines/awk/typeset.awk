# A table as `format` latex, html or markdown, with X and X_err as 0.0908(2).

function heading(name,    i, text, c) {
    if (format == "markdown") return name
    if (name ~ /_paper$/) return "paper"
    if (name ~ /_sigma$/) return format == "html" ? "&Delta;/&sigma;" : "$\\Delta/\\sigma$"
    if (name ~ /_series$/) return "series"
    if (name in symbol) return substr(symbol[name], format == "html" ? 1 : index(symbol[name], "|") + 1, format == "html" ? index(symbol[name], "|") - 1 : 99)
    if (format == "html") return html(name)
    for (i = 1; i <= length(name); i++) {
        c = substr(name, i, 1)
        text = text (c ~ /[A-Za-z0-9 .,-]/ ? c : c ~ /[_&%$#{}]/ ? "\\" c : "?")
    }
    return text
}

function line(cells, count, tag,    i, text) {
    for (i = 1; i <= count; i++)
        text = text (format == "html" ? "<" tag ">" cells[i] "</" tag ">" : (i > 1 ? " & " : "") cells[i])
    print (format == "html" ? "<tr>" text "</tr>" : text " \\\\")
}

function markdown_line(cells, count,    i, text) {
    for (i = 1; i <= count; i++) text = text "| " cells[i] " "
    print text "|"
}

BEGIN {
    symbol["source"] = "<i>J</i>|$J$"; symbol["about"] = "about <i>J</i>|about $J$"
    symbol["phibar"] = "&lang;&phi;&rang;|$\\bar\\phi$"; symbol["lambda"] = "&lambda;|$\\lambda$"
    symbol["m2"] = "<i>m</i>&sup2;|$m^2$"; symbol["vsm"] = "VSM|VSM"; symbol["cep1"] = "CEP I|CEP I"
    symbol["cep2"] = "CEP II|CEP II"; symbol["cep2_legendre"] = "CEP II, Legendre|CEP II, Legendre"
    symbol["xi"] = "&xi;|$\\xi$"; symbol["kappa"] = "&kappa;|$\\kappa$"
    symbol["joint_40x40"] = "joint, 40&times;40|joint, $40\\times40$"
    symbol["joint_32x32"] = "joint, 32&times;32|joint, $32\\times32$"
    symbol["m_r_joint"] = "<i>m<sub>r</sub></i>, joint|$m_r$, joint"
    symbol["m_r_cep2"] = "<i>m<sub>r</sub></i>, CEP II|$m_r$, CEP II"
}
{
    split(HEADER, names, FS)
    count = 0
    for (i = 1; i <= NF; i++) {
        if (names[i] ~ /_err$/) continue
        titles[++count] = heading(names[i])
        text = $i !~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/ && $i != NAN ? $i : names[i] ~ /_sigma$/ && finite($i) ? sprintf("%.1f", $i) : bracket($i, cell(names[i] "_err"))
        if (names[i] == "size") gsub(/x/, format == "html" ? "\\&times;" : "\\times", text)
        cells[count] = format == "latex" ? "$" text "$" : text
        rules[count] = "---"
    }
    if (format == "markdown") {
        if (!started++) { markdown_line(titles, count); markdown_line(rules, count) }
        markdown_line(cells, count)
        next
    }
    if (!started++) {
        for (i = 1; i <= count; i++) alignment = alignment "l"
        print (format == "html" ? "<table>" : "\\begin{tabular}{" alignment "}\n\\hline")
        line(titles, count, "th")
        if (format != "html") print "\\hline"
    }
    line(cells, count, "td")
}
END { if (format != "markdown") print (format == "html" ? "</table>" : "\\hline\n\\end{tabular}") }

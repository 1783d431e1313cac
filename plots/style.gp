# Shared by all figures. pipelines/bin/draw sets `format`, and names the tables in $DATA.

set encoding utf8
if (format eq 'pdf') {
    set terminal pdfcairo enhanced size 12cm,9cm font 'DejaVu Serif,11'
} else {
    set terminal pngcairo enhanced size 1200,900 font 'DejaVu Serif,11' fontscale 1.9 linewidth 2.4 pointscale 2.2
}

# The data of one curve: these columns of the rows that meet the conditions.
rows(conditions, columns) = sprintf('< pick "%s" "%s" < "$DATA" | tail -n +2', conditions, columns)

# The last value of a column, as text; and the couplings, for a title.
last(conditions, column) = system(sprintf('pick "%s" "%s" < "$DATA" | tail -n 1', conditions, column))
mass_title(conditions) = '{/:Italic m}^2 = '.system('echo '.last(conditions, 'm2').' | sed s/-/−/')
theory_title(conditions) = mass_title(conditions).', {/:Italic λ} = '.last(conditions, 'lambda')
times(size) = system('echo '.size.' | sed s/x/×/g')

# Each style has its own symbol and dashes, so that none depends on its colour.
set linetype 1 linecolor rgb '#000000' pointtype 7 pointsize 0.55 linewidth 1.1
set linetype 2 linecolor rgb '#0060a8' pointtype 4 pointsize 0.8 linewidth 1.1 dashtype (10, 5)
set linetype 3 linecolor rgb '#c84a00' pointtype 9 pointsize 0.8 linewidth 1.1 dashtype (2, 4)
set linetype 4 linecolor rgb '#007a58' pointtype 12 pointsize 0.9 linewidth 1.1 dashtype (12, 4, 2, 4)
set linetype 5 linecolor rgb '#8a4a9c' pointtype 10 pointsize 0.9 linewidth 1.1 dashtype (5, 5)
set linetype 6 linecolor rgb '#777777' pointtype 6 pointsize 0.8 linewidth 1.1
set linetype 7 linecolor rgb '#b00000' pointtype 3 pointsize 1.1 linewidth 1.1 dashtype (14, 3, 2, 3, 2, 3)
set errorbars 0.8
set style fill solid 0.18 noborder
set key Left reverse samplen 2.5 spacing 1.15
set tics scale 0.8
set minussign

phibar = '{/:Italic φ̄}'
lambda = '{/:Italic λ}'

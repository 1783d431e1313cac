set xlabel phibar.' {/:Italic N}^{/:Italic β/ν}'
set ylabel '{/:Italic V Ũ}'
sizes = system('pick "" size < "$DATA" | tail -n +2 | uniq | tr "\n" " "')
set key top center
plot for [i=1:words(sizes)] rows('size='.word(sizes, i), 'x VU VU_err') with yerrorbars linetype i dashtype solid title times(word(sizes, i))

set xlabel phibar
set ylabel '{/:Italic J}'
set key top left title theory_title('')
set xrange [-4:4]
set xzeroaxis linetype 6 dashtype (2, 4)
# The other well is the mirror image.
plot for [s=-1:1:2] rows('analysis=curve', 'phibar U1') using (s*$1):(s*$2) with lines linetype 6 title (s > 0 ? 'fit' : ''), \
     for [s=-1:1:2] rows('analysis=average', 'phibar source phibar_err') using (s*$1):(s*$2):3 \
         with xerrorbars linetype 1 title (s > 0 ? 'VSM' : ''), \
     for [s=-1:1:2] rows('analysis=average source=0', 'phibar source') using (s*$1):2 \
         with points linetype 7 title (s > 0 ? '{/:Italic J} = 0' : '')

# Draws the output of picture.c, which is in picture.txt, on the standard output.
set terminal svg size 720,360 font 'sans-serif,13' background 'white'
set title 'A vortex on 500 × 500 cells: the system and its adjoint, on one core' noenhanced
set xlabel 'processor seconds, with the set-up'
set ylabel 'the larger true residual, relative'
set logscale y
set format y '10^{%T}'
set ytics 100
unset mytics
set xrange [0:*]
set yrange [*:0.1]
set grid
set key outside right top Left reverse noenhanced

# Okabe and Ito's colours, which colour-blind readers can tell apart.
colours = '0072b2 d55e00 009e73'
plot for [k=0:2] 'picture.txt' index k using 1:2 with linespoints \
    lw (k == 0 ? 3 : 1.5) pt 5 + 2*k ps 0.7 lc rgb '#'.word(colours, k + 1) title columnheader(1)

# Draws the output of picture.c, which is in picture.txt, on the standard output.
set terminal svg size 760,340 font 'sans-serif,13' background 'white'
set encoding utf8
set xlabel 'seconds for both systems'
set ylabel 'the larger true relative residual'
set logscale y
set format y '10^{%T}'
set ytics 1e-10, 100
set offsets 0, graph 0.05, 0, 0
unset mytics
set xrange [0:*]
set yrange [5e-10:10]
set grid
set key top right

# Okabe and Ito's blue and vermilion, which colour-blind readers can tell apart.
set style line 1 lw 2.5 pt 7 ps 0.7 lc rgb '#0072b2'
set style line 2 lw 2.5 pt 5 ps 0.7 lc rgb '#d55e00'

array titles[2] = ['Pressure in two fluids, 64³ cells', 'Transport in a vortex, 500² cells']
set multiplot layout 1,2
do for [k=1:2] {
    set title titles[k]
    plot 'picture.txt' index 2*k - 2 with linespoints ls 1 title 'krylov-rc, defaults', \
        '' index 2*k - 1 with linespoints ls 2 title 'PETSc with tuned hypre'
}
unset multiplot

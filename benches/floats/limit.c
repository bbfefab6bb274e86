/* The workloads of this folder in C: limit NAME. */
#include <stdio.h>
#include <string.h>

enum { POINTS = 2000 };
static double old[POINTS], new[POINTS];

static long escapes(double cx, double cy) {
    double x = 0, y = 0;
    for (long i = 0; i < 200; i++) {
        double xx = x * x, yy = y * y;
        if (4 < xx + yy) return i;
        y = x * y * 2 + cy;
        x = xx - yy + cx;
    }
    return 200;
}

static long mandelbrot(void) {
    long sum = 0;
    for (long row = 0; row < 1000; row++)
        for (long column = 0; column < 1000; column++) sum += escapes(column / 500.0 - 1.5, row / 500.0 - 1);
    return sum;
}

static void spread(const double *from, double *to) {
    for (long i = 1; i < POINTS - 1; i++) to[i] = (from[i - 1] + from[i + 1]) * 0.25 + from[i] * 0.5;
}

static long heat(void) {
    for (long i = 0; i < POINTS; i++) old[i] = new[i] = i * 37 % 101;
    for (long round = 0; round < 20000; round++) spread(old, new), spread(new, old);
    double total = 0;
    for (long i = 0; i < POINTS; i++) total += __builtin_sqrt(old[i]);
    return total * 1000;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    printf("%ld ", strcmp(argv[1], "heat") ? mandelbrot() : heat());
}

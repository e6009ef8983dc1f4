/* The compiled baselines. Each takes `count` series of `length` doubles, row after row. */

#include <gsl/gsl_sum.h>

/* Wynn's epsilon algorithm as textbooks give it: one counter-diagonal, updated in place. */
void wynn(const double *sequences, long count, int length, double *limits)
{
    double e[length];
    for (long i = 0; i < count; i++) {
        for (int n = 0; n < length; n++) {
            double older = 0;
            e[n] = sequences[i * length + n];
            for (int j = n; j > 0; j--) {
                double two_back = older, difference = e[j] - e[j - 1];
                older = e[j - 1];
                e[j - 1] = difference == 0 ? 1e300 : two_back + 1 / difference;
            }
        }
        limits[i] = e[(length - 1) % 2];
    }
}

void gsl_levin(const double *terms, long count, int length, double *sums)
{
    gsl_sum_levin_u_workspace *workspace = gsl_sum_levin_u_alloc(length);
    double error;
    for (long i = 0; i < count; i++)
        gsl_sum_levin_u_accel(terms + i * length, length, workspace, sums + i, &error);
    gsl_sum_levin_u_free(workspace);
}

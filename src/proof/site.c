#include "proof/site.h"

#include <math.h>

double site_log_share(const Site *site, const void *v) {
  if (!numbers_finite(site->ar, site->n, v)) return NAN;
  double largest = -INFINITY;
  for (size_t j = 0; j < site->n; j++)
    largest = fmax(largest, site_component(site, v, j) - site->log_scale[j]);
  return largest;
}

double site_log_largest_share(const Site *site, const double *log_sizes) {
  double largest = -INFINITY;
  for (size_t j = 0; j < site->n; j++) largest = fmax(largest, log_sizes[j] - site->log_scale[j]);
  return largest;
}

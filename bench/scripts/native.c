#define NATIVE_IMPLEMENTATION
#include "trestle_hosted.h"
#include "trestle_native.h"

static const hosted_api *hosted;

trestle_status native_add(double a, double b, double c, double d, double *result) {
  *result = a + b + c + d;
  return TRESTLE_OK;
}

trestle_status native_length(trestle_string text, uint32_t *result) {
  *result = (uint32_t)text.length;
  return TRESTLE_OK;
}

trestle_status native_call_host(uint32_t turns, double *result) {
  double sum;
  for (*result = 0; turns > 0; turns--) {
    if (!hosted->add(1, 2, 3, 4, &sum)) return TRESTLE_FAILED;
    *result += sum;
  }
  return TRESTLE_OK;
}

trestle_status trestle_on_init(const trestle_host *host) {
  hosted = hosted_api_get(host);
  return hosted && native_provide(host);
}

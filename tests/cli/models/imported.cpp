// Imported functions for AMPLFUNC, built on AMPL's own header.
#include <cmath>
#include <cstddef>

#include "nl/funcadd.hpp"

// These come first, since AMPL's header makes a macro of the word funcadd.
using nadir::nl::funcadd::Call;
using nadir::nl::funcadd::Services;

#define NO_STDIO1
#include <funcadd.h>

namespace {

// nadir declares the interface itself, and its layouts must be AMPL's.
static_assert(sizeof(Call) == sizeof(arglist));
static_assert(offsetof(Call, hessian) == offsetof(arglist, hes));
static_assert(offsetof(Call, services) == offsetof(arglist, AE));
static_assert(offsetof(Call, error) == offsetof(arglist, Errmsg));
static_assert(offsetof(Call, memory) == offsetof(arglist, TMI));
static_assert(offsetof(Services, date) == offsetof(AmplExports, ASLdate));
static_assert(offsetof(Services, at_exit) == offsetof(AmplExports, AtExit));
static_assert(offsetof(Services, sort) == offsetof(AmplExports, Qsortv));
static_assert(offsetof(Services, streams) == offsetof(AmplExports, Clearerr));
static_assert(offsetof(Services, environment) == offsetof(AmplExports, Getenv));
static_assert(offsetof(Services, bounded_formatting) == offsetof(AmplExports, SnprintF));
static_assert(offsetof(Services, add_seed_setter) == offsetof(AmplExports, Addrandinit));

/// cosh(x - 3)
double bowl(arglist* call) {
  const double shifted = call->ra[0] - 3;
  if (call->derivs != nullptr) call->derivs[0] = std::sinh(shifted);
  if (call->hes != nullptr) call->hes[0] = std::cosh(shifted);
  return std::cosh(shifted);
}

/// trough(x, "a", y) is (x - y - 2 a)^2, where a is the number that starts the string.
double trough(arglist* call) {
  const double gap = call->ra[0] - call->ra[1] - 2 * call->AE->Strtod(call->sa[0], nullptr);
  if (call->derivs != nullptr) {
    call->derivs[0] = 2 * gap;
    call->derivs[1] = -2 * gap;
  }
  if (call->hes != nullptr) {
    call->hes[0] = call->hes[2] = 2;
    call->hes[1] = -2;
  }
  return gap * gap;
}

}  // namespace

void funcadd_ASL(AmplExports* ae) {
  ae->Addfunc("bowl", bowl, FUNCADD_REAL_VALUED, 1, nullptr, ae);
  ae->Addfunc("trough", trough, FUNCADD_STRING_ARGS, 3, nullptr, ae);
}

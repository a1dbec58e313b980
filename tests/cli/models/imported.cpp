// An imported function for AMPLFUNC: bowl(x) = cosh(x - 3).
#include <cmath>

#define NO_STDIO1
#include <funcadd.h>

namespace {

double bowl(arglist* call) {
  const double shifted = call->ra[0] - 3;
  if (call->derivs != nullptr) call->derivs[0] = std::sinh(shifted);
  if (call->hes != nullptr) call->hes[0] = std::cosh(shifted);
  return std::cosh(shifted);
}

}  // namespace

void funcadd_ASL(AmplExports* ae) {
  ae->Addfunc("bowl", bowl, FUNCADD_REAL_VALUED, 1, nullptr, ae);
}

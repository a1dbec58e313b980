// Rebalances a portfolio for the least risk, when each trade has a cost and each sector a limit.
#include <cstdio>
#include <nadir/eigen.hpp>

int main() {
  constexpr int n = 12;
  constexpr int sectors = 3;

  // Each asset moves with the market, and has a risk of its own.
  const Eigen::VectorXd beta = Eigen::VectorXd::LinSpaced(n, 0.5, 1.6);
  const Eigen::MatrixXd covariance =
      0.02 * beta * beta.transpose() + 0.03 * Eigen::MatrixXd::Identity(n, n);
  const Eigen::VectorXd held = Eigen::VectorXd::Constant(n, 1.0 / n);
  Eigen::MatrixXd exposures = Eigen::MatrixXd::Zero(sectors, n);
  for (int i = 0; i < n; ++i) exposures(i * sectors / n, i) = 1;
  const Eigen::VectorXd limits = Eigen::VectorXd::Constant(sectors, 0.55);

  nadir::Model model;
  const nadir::VectorX w = nadir::as_vector(model.variables(n, {.lower = 0}));
  const nadir::Expression risk = sqrt(w.dot(covariance * w));
  model.minimize(risk + 0.01 * (w - held).cwiseAbs().sum());
  model.subject_to(w.sum() == 1);
  model.subject_to(exposures * w <= limits);

  const nadir::Result result = nadir::solve(model, {.starts = 20});
  if (result.status != nadir::Status::optimal) {
    std::fprintf(stderr, "%s\n", result.message.c_str());
    return 1;
  }
  const Eigen::VectorXd weights = nadir::value(result, w);
  const double sigma = nadir::value(result, risk);

  std::printf("asset   held    new\n");
  for (int i = 0; i < n; ++i) std::printf("%5d %6.3f %6.3f\n", i, held[i], weights[i]);
  std::printf("The standard deviation is %.4f.\n", sigma);
}

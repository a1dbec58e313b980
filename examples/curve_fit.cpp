// Fits a damped oscillation to noisy samples, with standard errors, and asks how much one sample
// sways the fit.
#include <cmath>
#include <cstdio>
#include <nadir/nadir.hpp>
#include <random>
#include <vector>

int main() {
  nadir::Model model;
  const auto amplitude = model.variable({.lower = 0, .start = 1, .name = "amplitude"});
  const auto decay = model.variable({.lower = 0, .start = 1, .name = "decay"});
  const auto frequency = model.variable({.start = 2.5, .name = "frequency"});

  std::mt19937 random(1);
  std::normal_distribution noise(0.0, 0.02);
  std::vector<nadir::Parameter> samples;
  nadir::Expression squares;
  for (int k = 0; k < 60; ++k) {
    const double time = 0.1 * k;
    samples.push_back(
        model.parameter(2 * std::exp(-0.5 * time) * std::cos(3 * time) + noise(random)));
    squares += pow(amplitude * exp(-decay * time) * cos(frequency * time) - samples.back(), 2);
  }
  model.minimize(squares);

  nadir::Solver solver(model);
  const nadir::Result fit = solver.solve();
  if (fit.status != nadir::Status::optimal) {
    std::fprintf(stderr, "%s\n", fit.message.c_str());
    return 1;
  }
  const nadir::Covariance covariance = solver.covariance({amplitude, decay, frequency});
  if (!covariance.exists) {
    std::fprintf(stderr, "%s\n", covariance.message.c_str());
    return 1;
  }
  const std::vector<double>& errors = covariance.standard_errors;
  std::printf("amplitude %.3f +- %.3f\n", fit.value(amplitude), errors[0]);
  std::printf("decay     %.3f +- %.3f\n", fit.value(decay), errors[1]);
  std::printf("frequency %.3f +- %.3f\n", fit.value(frequency), errors[2]);
  std::printf("d amplitude / d first sample = %.3f\n",
              solver.sensitivity(samples[0]).value(amplitude));
}

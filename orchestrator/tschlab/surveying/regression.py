"""A linear model with normal errors, of which some values are known only to be below a limit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import log_ndtr

from tschlab.inputs.survey import Array
from tschlab.surveying.levels import inverse_mills

_FOLDS = 5
_DEVIATIONS_DB = (0.05, 40)


@dataclass(frozen=True)
class Censored:
    terms: Array  # a row for each value
    values: Array  # which count only where they are known
    is_known: NDArray[np.bool_]
    limit: float
    start: list[float]  # of each term's factor
    bounds: list[tuple[float, float]]

    def cost(self, factors: Array, deviation: float) -> float:
        """The negative logarithm of the likelihood, but for a constant."""
        gaps = (np.where(self.is_known, self.values, self.limit) - self.terms @ factors) / deviation
        return float(
            np.where(self.is_known, gaps * gaps / 2 + np.log(deviation), -log_ndtr(gaps)).sum()
        )

    def fit(self, rows: NDArray[np.bool_] | None = None) -> tuple[Array, float]:
        """The factors and the deviation of greatest likelihood."""
        rows = np.ones(len(self.values), bool) if rows is None else rows
        known, hidden = self.terms[rows & self.is_known], self.terms[rows & ~self.is_known]
        values = self.values[rows & self.is_known]

        def cost(guess: Array) -> tuple[float, Array]:
            factors, deviation = guess[:-1], np.exp(guess[-1])
            errors = (values - known @ factors) / deviation
            gaps = (self.limit - hidden @ factors) / deviation
            pull = inverse_mills(gaps)
            total = errors @ errors / 2 + len(errors) * guess[-1] - log_ndtr(gaps).sum()
            slopes = (pull @ hidden - errors @ known) / deviation
            return total, np.append(slopes, len(errors) - errors @ errors + pull @ gaps)

        best = minimize(
            cost,
            [*self.start, np.log(10)],
            jac=True,
            method="L-BFGS-B",
            bounds=[*self.bounds, tuple(np.log(_DEVIATIONS_DB))],
            options={"ftol": 1e-13, "maxiter": 2000},
        ).x
        return best[:-1], float(np.exp(best[-1]))

    def cross_validate(self) -> tuple[float, float]:
        """On values left out of the fit: the RMS error of the known ones, and the share of all
        that it puts on the right side of the limit."""
        folds = np.random.default_rng(0).permutation(len(self.values)) % _FOLDS
        means, expected = np.empty(len(folds)), np.empty(len(folds))
        for fold in range(_FOLDS):
            factors, deviation = self.fit(folds != fold)
            own = means[folds == fold] = self.terms[folds == fold] @ factors
            expected[folds == fold] = own + deviation * inverse_mills(
                (own - self.limit) / deviation
            )
        error = np.sqrt(np.mean((self.values - expected)[self.is_known] ** 2))
        return float(error), float(np.mean((means > self.limit) == self.is_known))

    def standard_errors(self, deviation: float) -> Array:
        """Roughly, from the known values alone. 0 for a factor that its bounds fix."""
        is_free = np.array([low < high for low, high in self.bounds])
        known = self.terms[self.is_known][:, is_free]
        errors = np.zeros(len(self.bounds))
        inverse = np.linalg.inv(known.T @ known + 1e-6 * np.eye(known.shape[1]))
        errors[is_free] = deviation * np.sqrt(np.abs(np.diag(inverse)))
        return errors

"""Each method that both have: Runoff's lines, which end in an expression, and chainladder-python's call.

In the lines, < and > stand for braces.
"""

from functools import partial
from typing import Callable, NamedTuple

import chainladder as cl
import numpy as np
import pandas as pd
from sklearn.linear_model import TweedieRegressor
from triangles import FALLING, LONG, QUARTERLY, WIDE, ZEROS


class Method(NamedTuple):
    script: str
    peer: Callable
    tolerance: float = 1e-9
    # The shapes on which the two are known to differ.
    differs_on: tuple = ()


def select(entries="all: volume", tail="1"):
    return f"select factors dev from paid < {entries}{{zeros}}, tail: {tail} >\n"


def developed(account, tail=None, **options):
    paid = cl.Development(**options).fit_transform(account.paid)
    return tail.fit_transform(paid) if tail else paid


def ladder(entries="all: volume", tail="1", peer_tail=None, differs_on=(), **options):
    peer = lambda account: cl.Chainladder().fit(developed(account, peer_tail and peer_tail(account), **options)).ultimate_.values
    return Method(select(entries, tail) + "chain_ladder(paid, dev).ultimate", peer, differs_on=differs_on)


def curve(name, peer_name, differs_on=()):
    tail = lambda account: cl.TailCurve(peer_name, extrap_periods=10)
    return ladder(tail=f"{name}_tail(periods: 10)", peer_tail=tail, differs_on=differs_on)


def blend(entries, model, **rest):
    peer = lambda account: model.fit(developed(account), sample_weight=account.premium).ultimate_.values
    return Method(select() + f"blend bf b from paid < factors: dev, premium: premium, {entries} >\nb.ultimate", peer, **rest)


def excluding(account):
    return cl.Chainladder().fit(developed(account, drop=(account.origins[2], account.step))).ultimate_.values


def mack(average):
    def peer(account):
        fit = cl.MackChainladder().fit(developed(account, average=average))
        return [*np.nan_to_num(fit.mack_std_err_.values[..., -1].ravel()), fit.total_mack_std_err_.values.item()]

    lines = 'let m = mack(paid, dev, last_sigma: "loglinear")\n[m.se, m.total_se]'
    return Method(select(f"all: {average}") + lines, peer)


def additive(account):
    model = cl.IncrementalAdditive().fit(account.paid, sample_weight=account.premium)
    return np.nansum(model.incremental_.values, axis=-1)


def case_development(account):
    both = cl.CaseOutstanding(paid_to_incurred=("paid", "incurred")).fit_transform(account.whole[["paid", "incurred"]])
    return cl.Chainladder().fit(both).ultimate_["incurred"].values


class Munich(cl.MunichAdjustment):
    """The peer leaves out a lone ratio's residual of zero only when rounding happens to leave it exactly zero."""

    def _get_mcl_resids(self, X):
        residuals, others = super()._get_mcl_resids(X)
        return np.where(abs(residuals) < 1e-9, 0, residuals), others


def munich(account):
    both = Munich(("paid", "incurred")).fit_transform(cl.Development().fit_transform(account.whole[["paid", "incurred"]]))
    return cl.Chainladder().fit(both).ultimate_["paid"].values


def berquist_sherman(column):
    def peer(account):
        model = cl.BerquistSherman("paid", "incurred", "reported", "settled", trend=0.05)
        figures = model.fit_transform(account.whole)[column].values.ravel()
        return figures[~np.isnan(figures)]

    return peer


def clark(account):
    model = cl.ClarkLDF(growth="weibull").fit(account.paid)
    return [model.omega_.values.item(), model.theta_.values.item() / 12]


def glm(account):
    # The peer does not pass its `alpha` on, so its fit would be penalised.
    cl.development.glm.TweedieRegressor = partial(TweedieRegressor, alpha=0)
    return cl.Chainladder().fit(cl.TweedieGLM(power=1, max_iter=5000, tol=1e-10).fit_transform(account.paid)).ultimate_.values


def bootstrap(account):
    samples = cl.BootstrapODPSample(n_sims=2000, hat_adj=False, random_state=1).fit_transform(account.paid)
    return [np.nansum(cl.Chainladder().fit(samples).ibnr_.values, axis=(1, 2, 3)).mean()]


def on_level(account):
    changes = pd.DataFrame({"date": pd.to_datetime(["2016-07-01", "2018-04-01"]), "change": [0.1, -0.04]})
    model = cl.ParallelogramOLF(changes, change_col="change", date_col="date").fit(account.premium)
    return model.olf_.values * account.premium.values


METHODS = {
    "volume": ladder(),
    "simple": ladder("all: simple", average="simple"),
    "regression": ladder("all: regression", average="regression"),
    "geometric": ladder("all: geometric", average="geometric"),
    "last 3": ladder("all: volume(last: 3)", n_periods=3),
    "drop high and low": ladder("all: simple(drop_high: 1, drop_low: 1)", average="simple", drop_high=1, drop_low=1, differs_on=(LONG,)),
    "exclusion": Method(select("all: volume, exclude: {third} at {step}") + "chain_ladder(paid, dev).ultimate", excluding),
    "constant tail": ladder(tail="1.05", peer_tail=lambda _: cl.TailConstant(1.05)),
    "exponential tail": curve("exponential", "exponential"),
    "inverse power tail": curve("inverse_power", "inverse_power"),
    "Weibull tail": curve("weibull", "weibull"),
    "Bondy tail": ladder(tail="bondy_tail", peer_tail=lambda _: cl.TailBondy()),
    "expected loss": Method(
        "expected_loss(premium, 70%).ultimate",
        lambda account: cl.ExpectedLoss(apriori=0.7).fit(account.paid, sample_weight=account.premium).ultimate_.values,
    ),
    "Bornhuetter-Ferguson": blend("loss_ratio: 70%", cl.BornhuetterFerguson(apriori=0.7)),
    "Benktander": blend("loss_ratio: 70%, iterations: 2", cl.Benktander(apriori=0.7, n_iters=2)),
    "Cape Cod": blend("loss_ratio: cape_cod(decay: 0.8)", cl.CapeCod(decay=0.8), differs_on=(LONG,)),
    "Cape Cod with trend": blend("loss_ratio: cape_cod(trend: 3%)", cl.CapeCod(trend=0.03), tolerance=1e-3, differs_on=(LONG,)),
    "additive": Method("additive(paid, premium).ultimate", additive),
    "case development": Method("case_development(paid, incurred - paid, average: simple).ultimate", case_development),
    "case adequacy": Method(
        "adjust case reserves level from incurred - paid by diagonal < all: restate(outstanding(reported - settled), 5%) >\npaid + level",
        berquist_sherman("incurred"),
        differs_on=(WIDE,),
    ),
    "settlement rate": Method("restate_paid(paid, settled, chain_ladder(reported))", berquist_sherman("paid"), differs_on=(LONG, WIDE, ZEROS)),
    "on-level premium": Method("on_level(premium, dates: [2016-07-01, 2018-04-01], changes: [10%, -4%])", on_level),
    "Mack": mack("volume"),
    "Mack, simple": mack("simple"),
    "Munich": Method('munich(paid, incurred, last_sigma: "loglinear").paid.ultimate', munich),
    "Clark": Method('let c = clark(paid, "weibull")\n[c.shape, c.scale]', clark, 1e-2, (QUARTERLY, ZEROS)),
    "Poisson GLM": Method("glm(paid).ultimate", glm, 1e-4, (QUARTERLY, ZEROS)),
    "bootstrap mean": Method(select() + "mean(bootstrap(paid, dev, seed: 1).total)", bootstrap, 3e-2, (FALLING, ZEROS)),
    "calendar test": Method("calendar_test(paid).statistic", lambda account: account.paid.valuation_correlation(total=True).z.values),
    "correlation test": Method("correlation_test(paid).statistic", lambda account: account.paid.development_correlation().t_expectation.values, differs_on=(QUARTERLY, ZEROS)),
}

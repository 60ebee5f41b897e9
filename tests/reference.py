"""The studies' equations written out by hand, apart from the model files and the engine."""

import math

import numpy as np
from scipy.integrate import solve_ivp


def seir_admission(t, y, p):
    S, E, I1, I2, R, _D = y
    new = p.case_transmission * S * (I1 + I2) + p.exposed_transmission * S * E
    out1 = p.admitted_death_rate + p.admitted_recovery_rate
    out2 = p.home_death_rate + p.home_recovery_rate
    return [
        p.inflow - new - p.natural_death_rate * S,
        new - (p.admission_rate + p.home_onset_rate + p.exposed_recovery_rate) * E,
        p.admission_rate * E - out1 * I1,
        p.home_onset_rate * E - out2 * I2,
        out1 * I1 + out2 * I2 + p.exposed_recovery_rate * E - p.natural_death_rate * R,
        p.admitted_death_rate * I1 + p.home_death_rate * I2,
    ]


def seir_contacts(t, y, p):
    S, E, I, R, _D = y
    new = p.contacts * p.infection_probability * S * E / (S + E + I + R)
    return [
        p.inflow - new - p.natural_death_rate * S,
        new - (p.onset_rate + p.natural_death_rate) * E,
        p.onset_rate * E - (p.recovery_rate + p.death_rate + p.natural_death_rate) * I,
        p.recovery_rate * I - p.natural_death_rate * R,
        p.death_rate * I,
    ]


def seird_staged(t, y, p):
    S, E, I, _R, _D = y
    by_exposed = p.exposed_contacts * p.exposed_infection_probability * E
    new = (by_exposed + p.case_contacts * p.case_infection_probability * I) * S / sum(y)
    return [
        p.clearance_rate * E - new,
        new - (p.clearance_rate + p.confirmation_rate) * E,
        p.confirmation_rate * E - (p.recovery_rate + p.death_rate) * I,
        p.recovery_rate * I,
        p.death_rate * I,
    ]


def seiaqr(t, y, p, exp=math.exp):
    S, E, I, A, Q, R, _D, _C = y
    m = 1 / (1 + exp(-p.mask_uptake_rate * (t - p.mask_midpoint)))
    beta, c = p.infection_probability, p.contacts
    b = 1 - (1 - beta) ** (c * (1 - m)) * (1 - (1 - p.mask_efficacy) * beta) ** (c * m)
    new = b * S * (I + A + p.exposed_infectiousness * E) / (S + E + I + A + Q + R)
    onset = p.onset_rate * E
    return [
        -new,
        new - onset,
        p.symptomatic_share * onset - (p.recovery_rate + p.isolation_rate + p.death_rate) * I,
        (1 - p.symptomatic_share) * onset - p.recovery_rate * A,
        p.isolation_rate * I - p.isolated_recovery_rate * Q,
        p.isolated_recovery_rate * Q + p.recovery_rate * (I + A),
        p.death_rate * I,
        onset,
    ]


def sir(t, y, p):
    s, i, _r = y
    new = p.contact_rate * s * i
    return [-new, new - p.recovery_rate * i, p.recovery_rate * i]


def seirs(t, y, p):
    s, e, i, r = y
    new, waning = p.contact_rate * s * i, getattr(p, "waning_rate", 0) * r
    onset, recovery = p.onset_rate * e, p.recovery_rate * i
    return [waning - new, new - onset, onset - recovery, recovery - waning]


def seir_quarantine(t, y, p):
    S, Sq, E, Eq, I, H, _R, _D = y
    c, beta, q = p.contacts, p.infection_probability, p.quarantine_share
    return [
        -(c * beta + c * q * (1 - beta)) * S * I + p.release_rate * Sq,
        c * q * (1 - beta) * S * I - p.release_rate * Sq,
        c * beta * (1 - q) * S * I - p.onset_rate * E,
        c * beta * q * S * I - p.quarantined_onset_rate * Eq,
        p.onset_rate * E - (p.isolation_rate + p.death_rate + p.recovery_rate) * I,
        p.isolation_rate * I
        + p.quarantined_onset_rate * Eq
        - (p.death_rate + p.hospital_recovery_rate) * H,
        p.recovery_rate * I + p.hospital_recovery_rate * H,
        p.death_rate * (I + H),
    ]


def seir_hospital(t, y, p):
    S, E, I, P, W, C, R, V, _D, _K, _A = y
    h, c = p.hospital_percent / 100, p.icu_percent / 100
    fw, fc = p.ward_death_percent / 100, p.icu_death_percent / 100
    new = p.r0 / p.infectious_days * S * I / p.population
    onset, over = E / p.latent_days, I / p.infectious_days
    admitted = P / (p.incubation_days + p.admission_days - p.latent_days - p.infectious_days)
    off_ward, off_icu = W / p.ward_days, C / p.icu_days
    waning, protected = p.waning_percent / 3000, p.vaccination_percent * p.efficacy_percent / 1e4
    return [
        waning * (R + V) - new - protected * S,
        new - onset,
        onset - over,
        h * over - admitted,
        (1 - c) * admitted + (1 - fc) * off_icu - off_ward,
        c * admitted - off_icu,
        (1 - h) * over + (1 - fw) * off_ward - waning * R,
        protected * S - waning * V,
        fw * off_ward + fc * off_icu,
        p.reported_percent / 100 * onset,
        admitted,
    ]


def seir_school(t, y, p):
    """With no response, so that nobody is in W or F. C has 2 sub-stages, and H has 8."""
    S, _W, _F, V, E, I, Ea, Ia = y[:8]
    force = p.r0 / p.infectious_days * (I + Ia) / p.pupils
    leak = 1 - p.protection_percent / 100
    onset, onset_a = E / p.latent_days, Ea / p.latent_days
    ill, ill_a = I / p.infectious_days, Ia / p.infectious_days
    onward = [ill + ill_a, *(2 / p.delay_days * y[8:10]), *(8 * y[10:18]), 0]
    healthy = [-force * S, 0, 0, -leak * force * V]
    infected = [force * S - onset, onset - ill, leak * force * V - onset_a, onset_a - ill_a]
    return [*healthy, *infected, *-np.diff(onward)]


def seir_reported(t, y, p):
    S, E, I, R, _K, _A = y
    new = (
        p.reproduction / (1 - p.immune_percent / 100) / p.infectious_days * S * I / (S + E + I + R)
    )
    onset, over = E / p.latent_days, I / p.infectious_days
    cases = p.reported_percent / 100 * onset + p.background_cases / 7
    admissions = p.hospital_percent / 100 * over + p.background_admissions / 7
    return [-new, new - onset, onset - over, over, cases, admissions]


EQUATIONS = {
    "seir-reported": seir_reported,
    "seir-school": seir_school,
    "seir-hospital": seir_hospital,
    "seir-admission": seir_admission,
    "seir-contacts": seir_contacts,
    "seird-staged": seird_staged,
    "seiaqr": seiaqr,
    "sir": sir,
    "seir": seirs,
    "seirs": seirs,
    "seir-quarantine": seir_quarantine,
}


def integrate(equations, start, parameters, days, method="DOP853", rtol=1e-11, atol=1e-14):
    times = np.arange(days + 1)
    options = {"t_eval": times, "args": (parameters,), "rtol": rtol, "atol": atol}
    return solve_ivp(equations, (0, days), start, method=method, **options).y.T

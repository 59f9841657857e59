"""Synthetic sections of a hole whose fractures take in water, by summing every bounce."""

import numpy as np
from scipy.special import hankel2

import anisotropy as an
from chance import generator
from tubewave.sections import BAND, RATE, TUBE, VP, VS

DEPTHS, RADIUS = np.arange(160, 420, 3.0), 0.08
OMEGA = 2 * np.pi * np.fft.rfftfreq(2048, 1 / RATE)[1:400]
CENTRE = 2 * np.pi * 130


def reflection(aperture):
    """Of an inviscid slot, which is near enough from 1 mm up."""
    x = OMEGA * RADIUS / 1484
    taken = -1j * aperture / RADIUS * TUBE / 1484 * hankel2(1, x) / hankel2(0, x)
    return -taken / (1 + taken)


def _body(shot, places, axis):
    """For P and for S: the pressure at each place, and the motion, (frequencies, places, ...)."""
    rays = places[:, None] * axis - shot
    length = np.linalg.norm(rays, axis=1)
    rays /= length[:, None]
    up = np.cross(rays, np.cross(rays, [0, 0, 1.0]))
    up /= np.linalg.norm(up, axis=1, keepdims=True) + 1e-12
    along = rays @ axis
    p = TUBE * VP / VS**2 * (1 - 2 * (VS / VP * along) ** 2) / (1 - (TUBE / VP * along) ** 2)
    s = -TUBE / VS * 2 * along * (up @ axis) / (1 - (TUBE / VS * along) ** 2)
    for speed, pressure, motion in (VP, p, rays), (VS, s, up):
        wave = np.exp(-1j * np.outer(OMEGA, length) / speed) / length
        yield wave * pressure, wave[..., None] * motion


def section(shot, fractures, rng, *, step=None, shoe=None, axis=(0, 0, 1), shear=0.7):
    """`fractures` are (depth, dip direction, dip, aperture). `step` reflects 0.25 from above."""
    places = np.array([each[0] for each in fractures] + [step] * (step is not None))
    wavenumber = OMEGA / TUBE * (1j * OMEGA / CENTRE) ** (-1 / (50 * np.pi))
    carried = np.exp(-1j * wavenumber[:, None, None] * np.abs(places[:, None] - places))
    (p, p_motion), (s, s_motion) = _body(shot, places, np.array(axis))
    sent, bounce = np.zeros((len(OMEGA), len(places)), complex), 0 * carried
    for i, (_, direction, dip, aperture) in enumerate(fractures):
        squeezed = 2.5 * (p_motion + shear * s_motion)[:, i] @ an.geometry.pole(direction, dip)
        r = reflection(aperture)
        sent[:, i] = (1 + r) * squeezed * (1j * OMEGA / CENTRE) ** -0.5 + r * (p + shear * s)[:, i]
        bounce[:, i] = r[:, None] * carried[:, i] * (places != places[i])
    if step is not None:
        sent[:, -1] = 0.7 * (p_motion + shear * s_motion)[:, -1, 2]
        bounce[:, -1] = 0.25 * carried[:, -1] * np.sign(step - places)
    sent = np.linalg.solve(np.eye(len(places)) - bounce, sent[..., None])
    (p, _), (s, _) = _body(shot, np.append(DEPTHS, shoe or 1), np.array(axis))
    body = p + shear * s
    spectra = (
        body[:, :-1]
        + (np.exp(-1j * wavenumber[:, None, None] * np.abs(DEPTHS[:, None] - places)) @ sent)[
            ..., 0
        ]
    )
    if shoe:
        away = np.exp(-1j * np.outer(wavenumber, np.abs(DEPTHS - shoe)))
        spectra -= (
            0.4 * (shoe > DEPTHS) * body[:, :-1]
            + 0.2 * np.sign(DEPTHS - shoe) * away * body[:, -1:]
        )
    wavelet = OMEGA**2 * np.exp(-((OMEGA / CENTRE) ** 2) - 0.012j * OMEGA)
    traces, direct = (
        np.fft.irfft(np.pad(each.T * wavelet, [(0, 0), (1, 0)]), 2048)[:, :1000]
        for each in (spectra, p)
    )
    return an.tubewave.prepare(
        rng.normal(traces, 0.03 * np.abs(direct).max()), DEPTHS, RATE, band=BAND
    )


def sections(survey, fractures, seed=0, **options):
    shots, rng = survey.offset[:, None] * an.geometry.line(survey.azimuth, 0), generator(seed)
    return [section(shot, fractures, rng, **options) for shot in shots]

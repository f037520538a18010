"""Choosing, among candidate contacts, the chains that look most like walking, and their sides."""

import numpy as np

from gaitlab.recording import Array
from gaitlab.signals import Indices, Mask

_SHORTEST_STEP = 0.2  # of a stride
_LONGEST_STEP = 1.15  # without a clear rhythm
_NEW_BOUT = 3.0  # what starting a bout costs: about two clear contacts
_SIDE_SLIP = 3.0  # the evidence needed for the same foot twice running


def best_chains(
    time_s: Array, reward: Array, stride_s: Array, sway: Array, clarity: Array
) -> list[Indices]:
    """The bouts, as indices of candidates, that together score highest.

    A contact earns its `reward`. A step earns a little for a `sway` that changes sign, and pays a
    little for being uneven. Two steps pay for not adding up to the local `stride_s`, and for
    ending on a contact unlike the one they began with; both more so, the greater the rhythm's
    `clarity` (0 to 1). That keeps both feet of a limp, however faint one is and however short its
    step.
    """
    worthy = np.flatnonzero(~_ripples(time_s, reward, stride_s))
    time_s, reward, stride_s, sway, clarity = (
        values[worthy] for values in (time_s, reward, stride_s, sway, clarity)
    )
    tolerance = 0.35 - 0.22 * clarity
    earliest = np.searchsorted(time_s, time_s - (_LONGEST_STEP - 0.3 * clarity) * stride_s)
    latest = np.searchsorted(time_s, time_s - np.maximum(_SHORTEST_STEP * stride_s, 0.2))
    end, start, first_into = _spread(earliest, latest)
    share = (time_s[end] - time_s[start]) / stride_s[end]
    gain = reward[end] - 3 * (share - 0.5) ** 2 - 0.3 * sway[start] * sway[end]

    step, previous, first_link = _spread(first_into[start], first_into[start + 1])
    off = (
        np.log((time_s[end[step]] - time_s[start[previous]]) / stride_s[start[step]])
        / tolerance[start[step]]
    )
    cost = 1.5 * np.log1p(off**2 / 1.5)
    # Only a slow stride has room for a spurious contact to slip in.
    unlike = np.abs(reward[end[step]] - reward[start[previous]])
    cost += 0.8 * (clarity * np.maximum(stride_s - 1.4, 0))[start[step]] * unlike

    # Dynamic programming over steps, which are sorted by their end. `closed[c]` is the best total
    # of bouts that end before candidate c, and `closer[c]` is the last step of those.
    opening = (reward[start] - _NEW_BOUT).tolist()
    rested, ends, gains = latest[start].tolist(), end.tolist(), gain.tolist()
    links, previous_steps, costs = first_link.tolist(), previous.tolist(), cost.tolist()
    closed, closer = [0.0], [-1]
    total, came_from = [0.0] * len(ends), [-1] * len(ends)
    best, best_step = 0.0, -1
    for i, last in enumerate(ends):
        while len(closed) <= last:
            closed.append(best)
            closer.append(best_step)
        score = closed[rested[i]] + opening[i]
        for link in range(links[i], links[i + 1]):
            continued = total[previous_steps[link]] - costs[link]
            if continued > score:
                score, came_from[i] = continued, previous_steps[link]
        total[i] = score = score + gains[i]
        if score > best:
            best, best_step = score, i

    chains, i = [], best_step
    while i >= 0:
        chain = [ends[i]]
        while came_from[i] >= 0:
            i = came_from[i]
            chain.append(ends[i])
        chains.append(worthy[[start[i], *chain[::-1]]])
        i = closer[rested[i]]
    return chains[::-1]


def _ripples(time_s: Array, reward: Array, stride_s: Array) -> Mask:
    """Faint candidates between two strong ones a step apart. Dropping them saves most work."""
    strong = np.flatnonzero(reward > 1)
    if len(strong) < 2:
        return np.zeros(len(reward), bool)
    following = np.clip(np.searchsorted(strong, np.arange(len(reward))), 1, len(strong) - 1)
    before, after = time_s[strong[following - 1]], time_s[strong[following]]
    return (reward < 0.5) & (before < time_s) & (time_s < after) & (after - before < 0.6 * stride_s)


def _spread(low: Indices, high: Indices) -> tuple[Indices, Indices, Indices]:
    """Every pair (i, j) with low[i] <= j < high[i], and where each i's pairs begin."""
    counts = np.maximum(high - low, 0)
    first = np.append(0, np.cumsum(counts))
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, low[owner] + np.arange(first[-1]) - first[owner], first


def left_sides(leftness: Array, bout: Indices) -> Mask:
    """Which contacts are left ones, given evidence from −1 to 1 for each.

    Feet alternate within a bout, unless several contacts in a row say that a step was missed.
    """
    parity = 1 - 2 * (np.arange(len(leftness)) % 2)
    begins_bout = np.diff(bout, prepend=-1) != 0
    # A slip can only pay where the evidence changes sign, so each run of one sign is one item.
    items = np.flatnonzero(begins_bout | np.diff(leftness * parity > 0, prepend=False))
    evidence = np.add.reduceat(leftness * parity, items).tolist()
    slips = np.where(begins_bout[items], 0.0, _SIDE_SLIP).tolist()
    # Viterbi for two states needs only the lead of one over the other.
    leads, lead = [], 0.0
    for value, slip in zip(evidence, slips, strict=True):
        lead = value + (slip if lead > slip else -slip if lead < -slip else lead)
        leads.append(lead)
    states, state, slip = [], True, 0.0
    for lead, next_slip in zip(leads[::-1], slips[::-1], strict=True):
        if abs(lead) >= slip:
            state = lead > 0
        states.append(state)
        slip = next_slip
    return np.repeat(states[::-1], np.diff(items, append=len(bout))) == (parity > 0)

"""Every value that was set on recordings, grouped by the file that uses it.

None that bears on a number was set on the test half: the even-numbered people of `voisard` and
`felius`.
"""

# Set by hand on the odd-numbered people of `voisard` and `felius`, and on `mobilised`,
# `movingreality` and `semiogram`.

# rhythm. A strength is an autocorrelation: steady walking has about 0.7.
REPEATS = 0.27  # the least strength of any walking; noise reaches it now and then
REPEATS_SURELY = 0.36
REPEATS_PLAINLY = 0.55  # noise never reaches this
NEARLY_AS_CLEAR = 0.7  # of the greatest strength
LASTING_WINDOWS = 3  # fewer windows of rhythm may be chance
USUAL_VOTE = 0.1  # the whole recording's say, against the clearest window's
TREMOR_LEAD = 0.1  # how much better a stride must repeat than anything shorter
TREMOR_LIKENESS = 0.7  # a tremor repeats this well, for its strength, in less than a step

# trunk/mounting
OTHER_TILT_DEG = 8
OTHER_HEADING_DEG = 35
CLEAR_PENDULUM = 0.35  # this much circling has a direction to trust; healthy walking has 0.6
TILT_WEIGHT = 30.0  # makes 15° of tilt count like a quarter turn of the heading
NEW_MOUNTING = 6.0  # what a change costs: about two seconds of walking back to front
MOVED_DEG = 12  # a trunk's own lean changes by less

# trunk/heading
PENDULUM_WEIGHT = 0.1  # against the squared symmetry, in the movement's own heading
IMPACT_LEANS_BACK_DEG = 19
SYMMETRY_VOTE = 0.3  # against 1 for the pendulum, in choosing a sensor axis
ROTATION_VOTE = 0.3
LIKELY_AXIS_VOTE = 0.15
CLEAR_VOTE = 0.2  # the lead that settles an axis
TWIST_DEG = {0.1: 35, 0.3: 20, 0.5: 13}  # by the walk's symmetry
RUNNING_BOUNCE = 5.8  # m/s², RMS; no walking at a runner's step rate bounces so hard
RUNNING_SPM = 140

# trunk/candidates. A clear contact earns a reward of about 2.
JERK_SMOOTHING_S = 0.075
SLOW_STRIDE_CREDIT = 0.36  # a second: fewer long strides fit a window, which lowers its strength
FULL_CLARITY = 0.83  # the credited strength at which a rhythm is beyond doubt; half of it is none
SLOW_WALK_JERK = 1.0  # m/s³ at a stride of 1 s: what any walk has, falling with its square
USUAL_JERK_SHARE = 0.6  # without a rhythm, a peak is held against this share of the usual one
ACTIVITY_REWARD = 0.5
CANDIDATE_COST = 0.75

# trunk/chains
NEW_BOUT = 3.0  # what starting a bout costs: about two clear contacts
LONGEST_STEP = 0.92  # of a stride
UNEVEN_STEP_COST = 3.0
STRIDE_TOLERANCE = (0.35, 0.13)  # of its length: with no rhythm, and with a clear one
OFF_STRIDE_COST = 1.5
STRONG_REWARD, RIPPLE_REWARD = 1.0, 0.5

# trunk/sides
LANDING_WEIGHT = 0.3  # against 1 for the sideways acceleration in stance
ROLL_WEIGHT = 2.0  # m/s² for each rad/s
SIDE_SLIP = 3.0  # the evidence needed for the same foot twice running

# trunk/timing
FIRST_GUESS_WEIGHT = 0.2  # against the squared likeness of two strides
JERK_AFTER_CANDIDATE_S = (0.015, 0.06)  # mean and SD
MOST_FEET_APART = 0.03  # of a stride: how far the onsets may change the two steps' shares
BRAKING_WEIGHT = 2.0  # a soft foot brakes the trunk before it lifts it
JERK_ONSET = 1 / 3  # of the jerk's peak
ONSET_TO_CONTACT_S = 0.012

# trunk/contacts
LEAST_VERTICAL_POWER = 0.02  # of the power in all axes: a shaking table has none
PENDULUM_EVIDENCE = 0.5  # against 1 each for likeness and impact
DOUBTFUL = 0.5  # evidence of walking: noise has about 0.3, and a steady walk 1.8
CONVINCING = 0.95
CONVINCING_IMPACT = 0.17
FAINT_REWARD = -0.2
VOUCHING_CLARITY = 0.15
LONE_REWARD, LONE_IMPACT = 0.3, 0.2

# walk/remarks. Two parts of a walk disagree past these, as logs: stride time, and RMS by axis.
UNLIKE_WALKS = (0.06, 0.12, 0.12, 0.12)
RMS_FLOOR = 0.5  # m/s², added to each RMS, since gentle walking varies more for its size
UNLIKE_WITHIN_A_BOUT = 2.5  # times as much: a person tires, but two people need a pause between

# movement/no_walking. These only word a refusal. The only public walks that are too slow belong to
# the test half, and were in view when the last two were chosen.
HURRIED_BOUNCE = 4.0  # m/s², RMS
SWAYING_SPM = 80
LEAST_SWAYING = 0.15  # m/s², RMS: standing has a tenth of it

# Set by hand on the same people, and on all of `hapt`, `sisfall`, `sle`, `oxford` and `daphnet`.

# movement/activity. A bounce is the amplitude of VT's second harmonic, in m/s².
LEAST_IMPACTS = 0.08  # harmonics 5 to 8, as a share of the stride's size
LEAST_RUNNING_BOUNCE, PLAIN_RUNNING_BOUNCE = 1.5, 6.5
SLOWEST_RUNNING_STRIDE_S = 0.95
LEAST_STAIRS_BOUNCE = 0.9
LEAST_FREEZE = -0.5  # the log of VT's power at 3 to 8 Hz over that below
SUREST = 4.0  # log odds: no single stride counts for more
# In log odds: what a change of activity costs, and what a quarter of a spell must reach.
SPELLS = {"running": (8.0, 2.0), "stairs": (8.0, 3.0), "freezing": (3.0, 2.0)}

# movement/place
LIMB_DEG = 25
MISPLACED_SHARE = 0.3  # of the strides
MOSTLY_OTHER = 0.25  # with less level walking than this, all strides must show the place

# Fitted on those people by `python -m tools fit`, which rewrites the rest of this file.
# Stairs have two cases. Misplacement has six: leg, pocket, held or bag, hand, arm or neck, hip.
MODELS: dict[str, dict[str, list[float]]] = {
    "running": {
        "intercept": [-9.213],
        "log stride time": [-8.813],
        "log size": [2.953],
        "AP 2": [8.291],
        "AP 2 cos": [2.942],
        "AP 2 sin": [-9.762],
        "AP 4": [-9.192],
        "AP 4 cos": [-0.301],
        "AP 4 sin": [8.204],
        "AP 6": [-10.381],
        "AP 6 cos": [3.5],
        "AP 6 sin": [5.423],
        "VT 2": [7.334],
        "VT 2 cos": [-5.336],
        "VT 2 sin": [-5.654],
        "VT 4": [3.409],
        "VT 4 cos": [-0.129],
        "VT 4 sin": [-4.509],
        "VT 6": [-5.625],
        "VT 6 cos": [2.808],
        "VT 6 sin": [0.472],
        "AP 2 with VT 2": [12.859],
        "AP 2 ahead of VT 2": [-6.368],
        "AP and VT odd": [-7.23],
        "AP and VT 7, 8": [-0.116],
        "ML 1": [-7.481],
        "ML 3": [-5.534],
        "ML 5, 7": [-3.25],
        "ML even": [-6.384],
    },
    "stairs": {
        "intercept": [-15.059, -28.543],
        "log stride time": [12.249, 22.181],
        "log size": [5.414, 9.066],
        "AP 2": [-16.419, -0.013],
        "AP 2 cos": [3.135, 1.319],
        "AP 2 sin": [-1.133, -0.325],
        "AP 4": [9.479, 9.824],
        "AP 4 cos": [-3.863, 4.739],
        "AP 4 sin": [-3.471, 0.314],
        "AP 6": [-5.475, -11.23],
        "AP 6 cos": [-4.359, 5.152],
        "AP 6 sin": [-3.22, -3.97],
        "VT 2": [14.992, 10.964],
        "VT 2 cos": [-3.616, 0.722],
        "VT 2 sin": [0.23, 0.927],
        "VT 4": [6.503, -1.44],
        "VT 4 cos": [-0.661, 9.007],
        "VT 4 sin": [-3.334, -4.494],
        "VT 6": [4.697, 1.219],
        "VT 6 cos": [4.132, -7.66],
        "VT 6 sin": [1.706, 1.549],
        "AP 2 with VT 2": [14.623, -8.36],
        "AP 2 ahead of VT 2": [-25.096, 0.753],
        "AP and VT odd": [7.949, 1.829],
        "AP and VT 7, 8": [-5.242, -9.69],
        "ML 1": [9.053, 27.829],
        "ML 3": [-2.985, -9.214],
        "ML 5, 7": [-7.889, -20.637],
        "ML even": [-1.446, -1.004],
    },
    "freezing": {
        "intercept": [-5.336],
        "log stride time": [-9.919],
        "log freeze index": [1.804],
        "log unlikeness": [5.684],
    },
    "misplacement": {
        "intercept": [-4.231, 5.214, -0.669, -9.349, -7.745, 2.938],
        "log stride time": [0.896, -0.907, -1.115, -0.717, -4.116, -0.276],
        "log size": [1.063, 0.614, 0.749, 0.305, 0.363, 0.194],
        "AP 2 with VT 2": [3.501, -3.737, 8.534, -3.603, 2.619, -9.757],
        "AP 2 ahead of VT 2": [-3.576, 4.606, 16.069, -3.621, 6.836, 7.198],
        "AP 1, m/s²": [2.108, 3.189, 1.774, 1.934, 4.137, 2.472],
        "ML 1, m/s²": [2.371, 0.987, -0.999, 1.579, 1.505, 2.97],
        "AP and VT odd, m/s²": [0.535, 1.614, -0.951, -0.445, -0.97, 0.411],
        "ML even, m/s²": [0.547, -0.449, 1.993, 0.399, -1.68, -2.117],
        "flat side up": [0.722, -0.354, 3.613, -0.175, -1.389, -0.692],
        "log wander": [-1.162, -0.799, 2.471, -0.292, 0.855, -1.683],
        "log AP 1": [1.126, 0.541, -1.263, 0.223, 0.434, 0.283],
        "log AP 2": [-2.419, 2.607, -0.15, -1.518, -1.812, 0.856],
        "log AP 3, 5, 7": [2.201, 2.237, 1.212, 0.206, 4.424, 1.711],
        "log AP 4, 6, 8": [2.317, 3.883, 1.035, 0.004, 1.379, 4.518],
        "log VT 1": [-1.416, -1.599, 0.6, 0.972, 1.009, -0.625],
        "log VT 2": [-0.391, -0.277, 2.446, 0.551, 2.977, 1.52],
        "log VT 3, 5, 7": [0.248, 3.905, 0.67, -1.647, -4.67, 4.208],
        "log VT 4, 6, 8": [-1.976, -0.164, 0.39, -1.852, -2.918, 0.564],
        "log ML 1": [0.89, 0.269, 0.686, 1.224, 0.849, 0.902],
        "log ML 2": [1.469, 0.337, 3.418, 1.43, 0.106, -0.506],
        "log ML 3, 5, 7": [0.097, 1.095, -5.426, -2.837, -2.533, -2.611],
        "log ML 4, 6, 8": [1.032, -1.019, -0.042, -0.247, -1.688, -1.83],
        "ML 1 cos": [3.073, -0.555, 5.647, 1.206, -2.523, -2.924],
        "ML 1 sin": [5.28, 10.927, 1.204, 4.318, -2.27, 6.94],
        "ML 3 cos": [-2.682, -10.158, -4.801, -1.834, -18.149, 2.853],
        "ML 3 sin": [1.773, -0.37, -4.862, 1.058, 1.84, 5.262],
        "ML 5 cos": [-3.566, 0.382, -4.569, 0.218, -1.865, -5.919],
        "ML 5 sin": [4.227, 1.436, 13.748, 1.263, 2.944, 6.286],
    },
}

"""Every value that was set on recordings, grouped by the file that uses it.

None that bears on a number from the trunk was set on the test half: the even-numbered people of
`voisard` and `felius`. A smoothing, a trend or a span in seconds is the SD of a Gaussian window.
"""

import json
from importlib.resources import files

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
QUICKER_THAN_A_STEP_S = 0.34
QUICKER_THAN_A_STEP = 0.4  # of a stride
SHORTER_THAN_A_STRIDE = 0.8  # of a stride
TREMOR_WINDOWS = 5  # judged together
FIRST_REPEAT = 0.6  # of the stride's likeness
QUICKEST_STEP_S = 0.28
SHOCK_A_STEP = 0.6  # walking has about 1.2, and noise 0
WINDOW_S, HOP_S = 9.0, 2.5  # a window's length, and the time from one to the next
RHYTHM_SMOOTHING_S, RHYTHM_TREND_S = 0.04, 0.45  # what lies between them is kept
LOUDNESS_SPAN_S = 1.0
LOUDNESS_FLOOR = 0.1  # of the mean power: quieter parts are not raised further
WHITENING_FLOOR = 0.004  # of the power in all axes
LONGEST_LAG = 0.6  # of a window
VOTERS = 12  # windows on either side that vote on the stride time
VOTE_FADE = 2.5  # windows over which a vote falls to 1/e
VOTE_POWER = 3  # a vote is the strength to this power
COUNTS_FOR_FREQUENCY = 0.6  # of the greatest strength, in `stride_frequency`
PAUSE = 1.5  # times the usual stride, between known heel strikes

# trunk/signal
GRAVITY_TREND_S = 0.6
STEP_SMOOTHING_S = 0.08  # keeps the steps and loses the impacts
PACE_BLOCKS = 4
FASTEST_STEP_HZ = 3.3

# trunk/motion
SAME_POSTURE_DEG = 50
DISPLACED_DEG = 20  # from its mounting: the sensor is handled, or the trunk bent
INTENSITY_BLOCKS, NEARBY_BLOCKS = 3, 13
LEAST_INTENSITY = 0.1  # of the greatest power nearby
ALL_RUNNING = 0.9  # of a mounting's blocks: with more, its heading comes from the running
GIVEN_UP_DEG = 60  # given axes agree with a mounting within this angle...
GIVEN_FORWARD_COSINE = 0.5  # ...and above this cosine

# trunk/mounting
OTHER_TILT_DEG = 8
OTHER_HEADING_DEG = 35
CLEAR_PENDULUM = 0.35  # this much circling has a direction to trust; healthy walking has 0.6
TILT_WEIGHT = 30.0  # makes 15° of tilt count like a quarter turn of the heading
NEW_MOUNTING = 6.0  # what a change costs: about two seconds of walking back to front
MOVED_DEG = 12  # a trunk's own lean changes by less
SHORTEST_MOUNTING_BLOCKS = 17
BRIEF_MOUNTING_BLOCKS = 15  # one that is left with less walking is dropped
LASTING_WALK = 0.9  # the share of those that must be walking
CIRCLING_BLOCKS = 5
FAR_TILT_DEG = 3 * OTHER_TILT_DEG  # any greater tilt counts as this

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
SHAKING_SMOOTHING_S, SHAKING_TREND_S = 0.03, 0.4  # for up without gravity
LANDING_SMOOTHING_S = 0.06

# trunk/signs. Also set on `hapt` and `sisfall`. A smoothing is in strides.
STRIDES_FOR_SIGNS = 5
CONTRADICTION, CONTRADICTION_BY_CHANCE = 0.3, 0.9  # the lead needed; the second over √strides
LEAST_WANDER = 0.018  # m/s² in half a stride: real trunks have 0.03 or more
TURNING_SPEED_MPS = 1.0
SIDEWAYS_WEIGHT, MISS_WEIGHT = 1.5, 0.5  # against 1 for the forward tilt
WORST_MISSES = 0.9  # a quantile
LEVER_WEIGHTS = (0.6, 0.3)  # of yaw and of pitch
TILT_SMOOTHING, LEVER_SMOOTHING = 0.2, 0.04

# trunk/candidates. A clear contact earns a reward of about 2.
JERK_SMOOTHING_S = 0.075
SLOW_STRIDE_CREDIT = 0.36  # a second: fewer long strides fit a window, which lowers its strength
FULL_CLARITY = 0.83  # the credited strength at which a rhythm is beyond doubt; half of it is none
SLOW_WALK_JERK = 1.0  # m/s³ at a stride of 1 s: what any walk has, falling with its square
USUAL_JERK_SHARE = 0.6  # without a rhythm, a peak is held against this share of the usual one
ACTIVITY_REWARD = 0.5
CANDIDATE_COST = 0.75
SURROUNDINGS_SPAN_S = 2.5
PENDULUM_SPAN_S = 1.5
IMPACT_DELAY_S, IMPACT_SMOOTHING_S, IMPACT_TREND_S = 0.04, 0.05, 0.3

# trunk/chains
NEW_BOUT = 3.0  # what starting a bout costs: about two clear contacts
LONGEST_STEP = 0.92  # of a stride
UNEVEN_STEP_COST = 3.0
STRIDE_TOLERANCE = (0.35, 0.13)  # of its length: with no rhythm, and with a clear one
OFF_STRIDE_COST = 1.5
STRONG_REWARD, RIPPLE_REWARD = 1.0, 0.5
RIPPLE_GAP = 0.6  # of a stride: strong candidates closer than this are one step apart
SHORTEST_STEP = 0.2  # of a stride, and in seconds

# trunk/sides
LANDING_WEIGHT = 0.3  # against 1 for the sideways acceleration in stance
ROLL_WEIGHT = 2.0  # m/s² for each rad/s
SIDE_SLIP = 3.0  # the evidence needed for the same foot twice running
STANCE_WINDOW = 0.4  # of a stride
SHORTEST_STRIDE_FOR_WINDOWS_S = 0.4
LANDING_WINDOW_S, LANDING_WINDOW = 0.09, 0.06  # the longer of this time and this share of a stride
SIDE_CUE_FLOOR = 0.02  # m/s²

# trunk/timing
FIRST_GUESS_WEIGHT = 0.2  # against the squared likeness of two strides
MATCH_BEFORE, MATCH_AFTER = 0.2, 0.4  # the matched window, in strides
MATCH_REACH = 0.1  # the largest shift tried, in strides
MATCH_SMOOTHING_S = 0.01

# trunk/landing, also on `treadmill`. A weight turns a sign, over the usual jerk, into log odds.
CREST_WEIGHT, JERK_WEIGHT, SHAKING_WEIGHT = 2.0, 0.4, 5.0
CREST_S, LANDING_JERK_S, SHAKING_WITHIN_S = 0.05, 0.03, 0.02  # their smoothing
USUAL_JERK_WITHIN_S = 0.25
LANDING_SPREAD_S = 0.07  # the SD of a landing round its candidate
LANDING_REACH_S = 0.145  # the furthest that is tried: the next step is never nearer
SIGNS_TO_CONTACT_S = 0.012
MIRROR_SMOOTHING_S = 0.03
MIRROR_WINDOW_S = (0.04, 0.18)  # its middle and its SD: about a whole step
MIRROR_EVENING = 0.5  # the share of a limp's unevenness that is taken out before matching
MIRROR_SHARPNESS = 10  # log odds for each unit of correlation

# trunk/contacts
LEAST_VERTICAL_POWER = 0.02  # of the power in all axes: a shaking table has none
PENDULUM_EVIDENCE = 0.5  # against 1 each for likeness and impact
DOUBTFUL = 0.5  # evidence of walking: noise has about 0.3, and a steady walk 1.8
CONVINCING = 0.95
CONVINCING_IMPACT = 0.17
FAINT_REWARD = -0.2
VOUCHING_CLARITY = 0.15
LONE_REWARD, LONE_IMPACT = 0.3, 0.2
LONE_APART_S, LONE_REACH_S = 0.3, 15.0  # how near and how far from a bout a lone footfall may be
FEWEST_CONTACTS = 5  # in a bout
CONTACT_NEIGHBOURS = 6  # on either side: together they are judged as walking or not

# quality
TURN_DEG = 25
IRREGULAR = 0.2  # of the neighbours' median duration
STRIDE_NEIGHBOURS = 15
NEAR_RANGE_END = 0.99  # of the largest value
PILED_AT_RANGE_END = 0.6  # the share of those samples that must have that very value

# walk/detection
LEAST_DRIFT = 1.0  # m/s² in the size of gravity
STEADY_DRIFT = 0.95  # its correlation with time

# walk/strides. An RMS is over all three axes.
PAUSE_STRIDES = 1.3  # a longer step between supplied heel strikes is a pause
LONGEST_STEP_S = 3.0
STILL_RMS = 0.1  # m/s²
FAINT_STRIDE = 0.2  # of the neighbours' RMS: the person stands
SLOWING_STRIDE = 0.75
EASING_STRIDE = 0.8  # of the usual RMS near a bout's end: still starting, or already stopping
RESTING_RMS = 0.5
STRIDES_NEAR_AN_END = 30
LONGEST_RAMP = 4  # strides after the first; a longer gentle spell is slower walking
REST_BESIDE_A_BOUT = (0.3, 1.3)  # strides from its end: where to look for rest
UPRIGHT_SHARE = 0.9  # of a stride's samples
TURNING_LEAN = 0.25  # m/s² sideways over a stride: the only trace of a turn without a gyroscope
TURNING_LEAN_FACTOR = 4  # times the usual lean
GYROSCOPE_BIAS = 0.1  # rad/s at most

# walk/frame
ALREADY_LEVEL_DEG = 1  # no worn sensor is so level
NEARLY_SQUARE_DEG = 30
GRAVITY_TOLERANCE = 0.08
MINOR_MOUNTING = 0.1  # of the main one's steady walking: too little to put the whole in doubt

# walk/consistency
SAME_CONTACT_S = 0.1  # footswitches and the trunk agree within about 0.03 s
AGREEING_SHARE = 0.7  # of the contacts
IN_STEP = 0.06  # of a stride: how far a leg's contacts scatter round the trunk's
POSSIBLE_STEP_M = (0.03, 1.2)

# walk/summary. The 95 % margin of step asymmetry that no length of walk takes away is the greater
# of one in points and one in seconds between the feet.
TIMING_MARGIN, TIMING_MARGIN_S = 7.15, 0.018
LASTING_SCATTER = 0.5  # of the SD between strides: contacts that scatter are off in runs

# walk/bandwidth. Real lower backs have -18 to -5 dB.
LOW_BAND_HZ, HIGH_BAND_HZ = (3, 8), (14, 19)
SMOOTHED_DB = -20
OTHER_SENSOR_DB = 6  # two walks of a person with one sensor seldom differ by more

# walk/stride_notes
TOO_FEW_STRIDES, FEW_STRIDES = 6, 20
BIASING_LOSS = 0.25  # of the steady strides
SMALLEST_PART = 8  # strides
# Two parts of a walk disagree past these, as logs: stride time, and RMS by axis.
UNLIKE_WALKS = (0.06, 0.12, 0.12, 0.12)
RMS_FLOOR = 0.5  # m/s², added to each RMS, since gentle walking varies more for its size
UNLIKE_WITHIN_A_BOUT = 2.5  # times as much: a person tires, but two people need a pause between

# movement/no_walking. These only word a refusal. The only public walks that are too slow belong to
# the test half, and were in view when the two for swaying were chosen.
HURRIED_BOUNCE = 4.0  # m/s², RMS
SWAYING_SPM = 80
LEAST_SWAYING = 0.15  # m/s², RMS: standing has a tenth of it
MOSTLY_SWAYING = 0.5  # of the recording
LEAST_HURRY_S = 2
SLOW_STRIDE_TOLERANCE, SLOW_STRIDES_AGREE = 0.2, 0.6  # of the usual stride; of the windows

# turns. Rates are in degrees a stride.
LEAST_TURN_DEG = 45
TURNING_DEG, LEAST_PEAK_DEG = 6, 10  # the rate throughout a turn, and at its quickest
LEAST_STAGE_DEG = 20
HESITATION_STRIDES = 2  # stages this close are one turn...
WIDEST_U_TURN_DEG = 225  # ...unless together they pass this
TURN_EDGE = 0.04  # the share of its angle that is cut from each end of a turn
LARGEST_BIAS_DEG_S = 10

# lane
NEAR_SHARE, NEAR_M = 0.25, 3.0  # less walking than both, as a share of the lane and in m, is stray
U_TURN_WITHIN_DEG = 65  # of 180°
BRIEF_TEST_S = 60  # a shorter walk of one or two passes ends at a line, not by the clock
EVEN_PASSES = 0.15  # a pass is timed if it is within this share of the usual one
WHOLE_PASS = 0.25  # and counts as a whole lane within this
# The 95 % margin: how far from its mark a pass may end, and a share that no length takes away.
TURN_TO_TURN_M, FROM_STANDING_M, LANE_SHARE = 0.85, 1.45, 0.04
MARGIN_WITHOUT_GYROSCOPE = 1.3  # times that

# walk/route and walk/speed
LONGEST_BRIDGED_S = 10  # through a gap in the data up to this, the walker is taken to walk on
LONGEST_HARMLESS_GAP_S = 2  # a pass with a longer one is not timed
CLIPPED_STEPS = 3  # a trim this near a start or a stop is meant to hold it
USUAL_SPEED_MPS = 1.2  # for telling stray steps from a pass, where there is no estimate
STRIDE_SPREAD_MPS = 0.06  # the SD of the estimate from stride to stride
ONE_PASS = 1.4  # lanes: without a gyroscope, no turn is sought in a walk that seems shorter

# lane, without a gyroscope. A turn's score is in robust standard deviations.
SLOWEST_LEANING_MPS = 0.6  # slower walkers neither lean nor slow down in a turn
USUAL_STEPS = 31
STEPS_BETWEEN_TURNS, HALF_A_TURN_STEPS = 8, 3
RAMP_M = 2.5  # starting and stopping look like turns
PLAIN_TURN, FAINT_TURN = 5.0, 2.0

# Set by hand on the same people, and on all of `hapt`, `sisfall`, `sle`, `oxford`, `daphnet`,
# `tags`, `treadmill` and `toolbox`.

# movement/activity. A bounce is the amplitude of VT's second harmonic, in m/s².
LEAST_IMPACTS = 0.08  # harmonics 5 to 8, as a share of the stride's size
LEAST_RUNNING_BOUNCE = 1.5
AIRBORNE_RMS = 6.0  # m/s², of VT without its impacts: the briskest walk has about 5
AIRBORNE_WITHIN_STEPS = 4.0  # of that, above the second harmonic: walking has under 2.5
RUNNING_SHARE, HOPPING_SHARE = 0.5, 0.75  # of that power in all axes: a foot has less
QUICKEST_BOUNCE_HZ = 4.5
SLOWEST_RUNNING_STRIDE_S = 0.95
LEAST_STAIRS_BOUNCE = 0.9
LEAST_FREEZE = -0.5  # the log of VT's power at 3 to 8 Hz over that below
SUREST = 4.0  # log odds: no single stride counts for more
# In log odds: what a change of activity costs, and what `CONVINCING_SHARE` of a spell must reach.
SPELLS = {"running": (8.0, 2.0), "stairs": (8.0, 3.0), "freezing": (3.0, 2.0)}
CONVINCING_SHARE = 0.25
STEPPING_HZ, TREMBLING_HZ = (0.4, 3), (3, 8)
SIZE_FLOOR = 0.05  # m/s²
UNLIKENESS_FLOOR = 0.05

# movement/place
LIMB_DEG, LIMB_QUANTILE = 25, 0.75  # of the rotations in a quarter of a second
TRUNK_DEG = 15  # hardly any lower back turns by more
LEAST_LEVER = 0.17  # of `signs.GyroFit`: 99 % of lower backs have over 0.25
VOUCHING_LEVER, MOST_CREDIT = (0.25, 0.45), 2.0  # from no credit to the most, in log odds
STRIDES_A_PIECE = 40
FLAT_SIDE_UP = (0.65, 0.85)  # z's share of gravity: from not at all to wholly
BAND_FLOOR = 0.02  # of the stride's size
BACK_WANDER_RAD = 0.02  # how far gravity moves in two strides at the lower back
WANDER_RANGE = (0.75, 4)  # times that
MISPLACED_SHARE = 0.3  # of the strides
MOSTLY_OTHER = 0.25  # with less level walking than this, all strides must show the place

# Fitted on those people by `python -m tools fit`, which writes weights.json. A model has a list of
# weights for each feature, one for each of its cases. Stairs have two cases. Misplacement has six:
# leg, pocket, held or bag, hand, arm or neck, and hip. "step length" is the formula of
# `measures/speed.py`, with the 95 % margin of its speed in m/s, fitted on the first set of people.
MODELS: dict[str, dict[str, list[float]]] = json.loads(
    files("gaitlab.events").joinpath("weights.json").read_bytes()
)

# For sensors on the legs, which have no test half: the people who chose the event rule are also
# those on whom docs/validation.md measures it.

# legs
LEAST_SWING_DEG, LEAST_TYPICAL_SWING_DEG = 5, 10
LARGEST_TRUNK_SWING_DEG = 20
LEAST_GYRO_RANGE = 2.0  # rad/s
MOST_REBUILT = 3  # times the saturated value
AXIS_SMOOTHING_S, AXIS_TREND_S = 0.06, 2
LEG_MOVES = 0.3  # of the angular speed's 90th percentile
SKEW_SMOOTHING_S, SWING_SMOOTHING_S = 0.05, 0.025
EVENT_SMOOTHING_S, TWO_PEAK_SMOOTHING_S = 0.006, 0.015
LOBE_FLOOR, LOBE_SHARE = 0.1, 0.08  # a lobe exceeds both: rad/s, and of the 99th percentile
HESITATION_S = 0.12  # lobes closer than this are one swing
SHORTEST_SWING_S, LONGEST_SWING_S = 0.08, 2
TYPICAL_SWING_QUANTILE = 0.75
FULL_SWING = 0.25  # of the typical one
MISSING_SWING_GAP = 1.5  # times the usual cycle
SHORTEST_USUAL_CYCLE_S, LONGEST_USUAL_CYCLE_S = 0.6, 4
CYCLES_TO_JUDGE = 6
MOST_CYCLE_CHANGE = 0.25  # the median change in log duration, from one cycle to the next
TOE_OFF_REACH, HEEL_STRIKE_REACH = 0.6, 0.5  # of a swing's duration
TROUGH_END = 0.96  # of its depth

# phases
LONGEST_CYCLE_S = 4.0
STANDING_CYCLE = 2.5  # times its neighbours' median
SMALL_SWING = 0.7  # of its neighbours' median
TOGETHER_S = 0.03  # legs that land this close are one leg twice
MOST_UNPAIRED = 0.3  # of the stances: with more, the legs are not synchronised

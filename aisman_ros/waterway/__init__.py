"""Manoeuvring area and the risk of leaving a channel, after Quy et al. (2020). Metres, seconds and radians.

Import from the modules; this one imports nothing, because every node loads it. These need numpy alone:

    area.manoeuvring_area           mean width and standard deviation for `area.Conditions`
    manoeuvrability.suggest_class   the class from K' and T'
    risk.Traffic                    the chance of passing each edge over weathers, and the width for a risk
    risk.over_transits              the same over many transits
    swept.swept_width               the lane that the hull sweeps along a path
    channel.Channel                 `check` of a path, and `edges`; `formats.channel_file.load_channel` reads one

These load scipy:

    refit.refit                     the regression from a user's own runs
    crossings.fit_crossings         the distribution across a channel, from tracks
    performance.fit_performance     ARMAX ship and semi-Markov helmsman from recordings, validated
    wander.recorded_wander          how far the recorded ship strayed
    transits.tuned_model            ship and helmsman, made to stray as far
    exceedance.simulate_transits    Monte Carlo with that model
"""

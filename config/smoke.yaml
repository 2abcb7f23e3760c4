# A very small study, to check an installation or a cluster profile.
name: smoke
trials: 1
datasets: [ionosphere]
methods: [mfe-lo, qp1-er, rfe]

package org.fdkit.detectors;

/** Which process of a partition {@link MobileDetectors#centralLeader} elects. Later releases may add measures. */
public enum Centrality {
    /** The one with the least sum of hops to the others. The greatest id wins a tie. */
    CLOSENESS,
    /** The one with the most neighbours. The greatest id wins a tie. */
    DEGREE
}

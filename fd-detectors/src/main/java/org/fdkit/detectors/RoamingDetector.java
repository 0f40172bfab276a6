package org.fdkit.detectors;

import org.fdkit.problem.Disconnectable;

/** A detector that does not suspect those who announce a departure. An announcement takes one period. */
public interface RoamingDetector extends PresenceDetector, Disconnectable {}

/** Quorum oracles built from round trips. */
@NullMarked
package org.fdkit.detectors.quorum;

import org.jspecify.annotations.NullMarked;

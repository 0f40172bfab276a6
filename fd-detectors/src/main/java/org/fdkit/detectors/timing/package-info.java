/** What several families of detectors share about time. */
@NullMarked
package org.fdkit.detectors.timing;

import org.jspecify.annotations.NullMarked;

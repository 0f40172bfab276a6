/** Helpers that the core modules share. Not API: any release may change them. */
@NullMarked
package org.fdkit.internal;

import org.jspecify.annotations.NullMarked;

/** The {@code fdkit} command line. Its flags, JSON and exit statuses are kept; its classes are no API. */
@NullMarked
package org.fdkit.cli;

import org.jspecify.annotations.NullMarked;

/** The {@code jgroups://} transport; see {@link org.fdkit.transport.jgroups.JGroupsTransportProvider}. */
@NullMarked
package org.fdkit.transport.jgroups;

import org.jspecify.annotations.NullMarked;

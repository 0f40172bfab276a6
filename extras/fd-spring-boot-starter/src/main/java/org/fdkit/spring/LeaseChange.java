package org.fdkit.spring;

import java.util.Objects;
import org.fdkit.problem.Lease;
import org.jspecify.annotations.Nullable;

/**
 * The application event for the start or end of this node's tenure of the {@link Lease}. It may come late, so ask the
 * lease before acting.
 */
public final class LeaseChange {
    private final boolean held;
    private final long token;

    private LeaseChange(boolean held, long token) {
        this.held = held;
        this.token = token;
    }

    /** Returns the event for the start of the tenure with this fencing token. */
    public static LeaseChange gained(long token) {
        return new LeaseChange(true, token);
    }

    /** Returns the event for the end of the tenure with this fencing token. */
    public static LeaseChange lost(long token) {
        return new LeaseChange(false, token);
    }

    /** Returns true if the tenure began, false if it ended. */
    public boolean held() {
        return held;
    }

    /** Returns the tenure's fencing token. */
    public long token() {
        return token;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LeaseChange change && held == change.held && token == change.token;
    }

    @Override
    public int hashCode() {
        return Objects.hash(held, token);
    }

    @Override
    public String toString() {
        return "lease " + (held ? "gained" : "lost") + " (token " + token + ")";
    }
}

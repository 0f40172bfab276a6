package org.fdkit.spring;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.fdkit.LeaderOracle;
import org.fdkit.ProcessId;
import org.jspecify.annotations.Nullable;

/** The application event for a new answer of the {@link LeaderOracle}, which is not a lock. */
public final class LeaderChange {
    private final Set<ProcessId> leaders;
    private final ProcessId self;

    private LeaderChange(Set<ProcessId> leaders, ProcessId self) {
        this.leaders = Collections.unmodifiableSet(new TreeSet<>(requireNonNull(leaders, "leaders")));
        this.self = requireNonNull(self, "self");
    }

    /** Returns the event by which the process {@code self} learns of these leaders. */
    public static LeaderChange of(Set<ProcessId> leaders, ProcessId self) {
        return new LeaderChange(leaders, self);
    }

    /** Returns the leaders, in id order; empty while there is no answer. */
    public Set<ProcessId> leaders() {
        return leaders;
    }

    /** Tells whether this process is one of them. */
    public boolean leading() {
        return leaders.contains(self);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LeaderChange change && leaders.equals(change.leaders) && self.equals(change.self);
    }

    @Override
    public int hashCode() {
        return Objects.hash(leaders, self);
    }

    @Override
    public String toString() {
        return "leaders " + leaders;
    }
}

package org.fdkit.reductions.mobile;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import org.fdkit.Cause;
import org.fdkit.FailureDetector;
import org.fdkit.Node;
import org.fdkit.SuspicionChange;
import org.fdkit.ValueOracle;
import org.fdkit.output.Presence;
import org.fdkit.output.Presences;
import org.fdkit.reductions.support.Adapter;
import org.fdkit.spi.Context;
import org.fdkit.spi.Input;
import org.fdkit.spi.Published;
import org.fdkit.spi.Source;
import org.fdkit.spi.Suspicions;

/** Turns presences into suspects, for algorithms that must not wait for a process that is away or was never heard. */
public final class Unreachable {
    private Unreachable() {}

    /** Starts the adapter. */
    public static FailureDetector attach(Node node, ValueOracle<Presences> presences) {
        Source<Presences> source = Source.of(requireNonNull(presences, "presences"));
        return Published.detector(
                Adapter.attach(node, "unreachable", (context, onChange) -> {
                    Input<Presences> input = context.input(source, onChange);
                    return () ->
                            input.get().map(known -> suspects(context, known)).orElse(Suspicions.none());
                }),
                null);
    }

    private static Suspicions suspects(Context context, Presences known) {
        return Suspicions.of(Sets.union(
                        context.members().set(), known.byProcess().keySet())
                .stream()
                .filter(id -> !id.equals(context.self()) && known.presence(id) != Presence.REACHABLE)
                .map(id -> SuspicionChange.suspect(
                        id,
                        switch (known.presence(id)) {
                            case DISCONNECTED -> Cause.LEFT;
                            case UNKNOWN -> Cause.NEVER_HEARD;
                            default -> Cause.DERIVED;
                        }))
                .toList());
    }
}

package org.fdkit.detectors.classic;

import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Output;
import org.fdkit.spi.Published;
import org.fdkit.spi.Suspicions;

/**
 * Suspects a process only when both {@link QueryResponse} and a timeout on its queries do.
 *
 * <p><b>Guarantee:</b> ◇S under either assumption, and ◇P under the second.
 *
 * <p><b>Assumption:</b> a fixed group and at most f crashes. Either the message pattern of {@link QueryResponse} holds,
 * or delays are eventually bounded.
 *
 * <p><b>Cost:</b> that of {@link QueryResponse}.
 *
 * <p><b>Reference:</b> Mostefaoui, Powell and Raynal, "A Hybrid Approach for Building Eventually Accurate Failure
 * Detectors", 2004.
 */
public final class HybridQueryTimer extends TimeoutProtocol {
    static final String ID = "hybrid-query-timer";

    private final Output<Suspicions> output;
    private final QueryRounds rounds;

    private HybridQueryTimer(Context context, int f, ClassicOptions options) {
        super(context, options.timeouts());
        this.output = context.output(Suspicions.none());
        this.rounds = new QueryRounds(context, f, options, this::onOverdueChanged);
    }

    /** Starts it on a node. */
    public static FailureDetector attach(Node node, int f, ClassicOptions options) {
        Members.fixed(node, ID);
        String timing = check(options, Guarantee.eventuallyStrong()).assumption();
        Channel channel = Channel.of(ID).agreeingOn("f", f);
        return Published.detector(
                node.attach(channel, context -> new HybridQueryTimer(context, f, options)).output,
                Guarantee.eventuallyStrong()
                        .assuming(QueryRounds.crashBound(f))
                        .assuming("either " + timing + ", or " + QueryRounds.pattern(f)));
    }

    @Override
    public void start() {
        watchOnly(context.members().set(), 0);
        rounds.start();
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        heard(from, rounds.onMessage(from, message));
    }

    @Override
    void onOverdueChanged() {
        output.publish(Suspicions.of(rounds.missedByAll().stream()
                .flatMap(suspect -> overdue().reason(suspect).stream())
                .toList()));
    }
}

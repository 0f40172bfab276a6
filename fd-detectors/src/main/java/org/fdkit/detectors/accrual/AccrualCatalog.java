package org.fdkit.detectors.accrual;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.fdkit.detectors.Phi;
import org.fdkit.detectors.Qos;
import org.fdkit.spi.Text;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.CatalogProvider;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Registers this family of algorithms. */
public final class AccrualCatalog implements CatalogProvider {
    private static final String DEFAULT = "default";
    private static final Assumptions KNOWN_BOUND =
            Assumptions.of(Assumptions.Timing.EVENTUAL_KNOWN_BOUND).withRestarts();

    @Override
    public List<Algorithm> algorithms() {
        return List.of(phiAccrual(), chenQos());
    }

    private static Algorithm phiAccrual() {
        Phi defaults = Phi.normal();
        return Algorithm.builder(PhiAccrual.ID, Algorithm.Kind.DETECTOR)
                .summary(
                        "Fits a model to the gaps between heartbeats, and suspects a peer whose silence is too unlikely.")
                .gives(ClassTerm.of("eventually-perfect"))
                .parameter(Parameter.of("model", "normal (Akka, Pekko) or exponential (Cassandra)", "normal"))
                .parameter(Parameter.of("threshold", "the phi at which a peer is suspected", "8"))
                .parameter(Parameter.duration("period", "time between heartbeats", defaults.period()))
                .parameter(Parameter.of("window", "gaps remembered", String.valueOf(defaults.window())))
                .parameter(Parameter.of("min-deviation", "floor on the normal model's deviation; 100ms", DEFAULT))
                .parameter(Parameter.of("pause", "added to the normal model's mean gap; 3s", DEFAULT))
                .precondition(
                        "the shortest timeout that the settings allow > period",
                        arguments -> slack(phi(arguments)).toNanos() > 0)
                .assuming(KNOWN_BOUND.withDelayBound(arguments -> withHeadroom(slack(phi(arguments)))))
                .cost(Load.QUADRATIC, "n - 1 messages a period per process")
                .reference("Hayashibara, Défago, Yared and Katayama 2004, The φ Accrual Failure Detector")
                .build((node, arguments) -> PhiAccrual.start(node, phi(arguments)));
    }

    private static Algorithm chenQos() {
        return Algorithm.builder(ChenQos.ID, Algorithm.Kind.DETECTOR)
                .summary(
                        "Derives heartbeat period and margin from the quality of service wanted and the measured link.")
                .gives(ClassTerm.of("eventually-perfect"))
                .parameter(Parameter.duration("detect-within", "bound on detection time", Duration.ofSeconds(2)))
                .parameter(Parameter.duration(
                        "mistake-recurrence", "least mean time between mistakes", Duration.ofDays(1)))
                .parameter(
                        Parameter.of("mistake-duration", "greatest mean length of a mistake; detect-within", DEFAULT))
                .parameter(Parameter.of("shortest-period", "floor on the period; detect-within / 50", DEFAULT))
                .assuming(KNOWN_BOUND.withDelayBound(
                        arguments -> withHeadroom(qos(arguments).detectWithin().dividedBy(2))))
                .cost(Load.QUADRATIC, "2 to 50 messages per detection time and link, as the link needs")
                .reference("Chen, Toueg and Aguilera 2002, On the Quality of Service of Failure Detectors")
                .build((node, arguments) -> ChenQos.start(node, qos(arguments)));
    }

    private static Phi phi(Arguments arguments) {
        String model = arguments.text("model");
        Phi phi = switch (model.strip().toLowerCase(Locale.ROOT)) {
            case "normal" -> Phi.normal();
            case "exponential" -> Phi.exponential();
            default ->
                throw new IllegalArgumentException(
                        "parameter model must be normal or exponential, but is " + Text.quote(model));
        };
        phi = phi.withThreshold(arguments.decimal("threshold"))
                .withPeriod(arguments.duration("period"))
                .withWindow(arguments.integer("window"));
        phi = given(arguments, "min-deviation").map(phi::withMinDeviation).orElse(phi);
        return given(arguments, "pause").map(phi::withAcceptablePause).orElse(phi);
    }

    private static Qos qos(Arguments arguments) {
        Qos qos = Qos.detectWithin(arguments.duration("detect-within"))
                .withMistakeRecurrence(arguments.duration("mistake-recurrence"));
        qos = given(arguments, "mistake-duration").map(qos::withMistakeDuration).orElse(qos);
        return given(arguments, "shortest-period").map(qos::withShortestPeriod).orElse(qos);
    }

    private static Optional<Duration> given(Arguments arguments, String name) {
        return arguments.text(name).equals(DEFAULT) ? Optional.empty() : Optional.of(arguments.duration(name));
    }

    private static Duration slack(Phi phi) {
        return Duration.ofNanos(Policy.safeGap(phi)).minus(phi.period());
    }

    /** The bounds are strict, and timers and clocks take their share of them. */
    private static Duration withHeadroom(Duration bound) {
        return bound.minus(bound.dividedBy(10));
    }
}

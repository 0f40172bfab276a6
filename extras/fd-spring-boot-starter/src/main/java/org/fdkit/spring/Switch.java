package org.fdkit.spring;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.BindResult;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Matches if a property turns a part on. {@code @ConditionalOnProperty} compares text, and so would take {@code off},
 * {@code no} and {@code 0} for true.
 */
abstract class Switch extends SpringBootCondition {
    private final String property;
    private final Predicate<Binder> byDefault;

    private Switch(String property, Predicate<Binder> byDefault) {
        this.property = property;
        this.byDefault = byDefault;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Binder binder = Binder.get(context.getEnvironment());
        BindResult<Boolean> given = binder.bind(property, Boolean.class);
        boolean on = given.orElseGet(() -> byDefault.test(binder));
        return new ConditionOutcome(on, property + " is " + on + (given.isBound() ? "" : " by default"));
    }

    static final class OnStarter extends Switch {
        OnStarter() {
            super("fdkit.enabled", binder -> true);
        }
    }

    static final class OnLeader extends Switch {
        OnLeader() {
            super("fdkit.leader.enabled", binder -> true);
        }
    }

    static final class OnQuorum extends Switch {
        OnQuorum() {
            super("fdkit.quorum.enabled", OnQuorum::votersAreKnown);
        }

        private static boolean votersAreKnown(Binder binder) {
            Map<String, String> members = binder.bind("fdkit.members", Bindable.mapOf(String.class, String.class))
                    .orElse(Map.of());
            List<String> voters = binder.bind("fdkit.quorum.voters", Bindable.listOf(String.class))
                    .orElse(List.of());
            return !members.isEmpty() || !voters.isEmpty();
        }
    }

    static final class OnLease extends Switch {
        OnLease() {
            super("fdkit.lease.enabled", binder -> false);
        }
    }

    /** Both Boots have an annotation for this condition, in different packages. */
    static final class OnHealth extends Switch {
        OnHealth() {
            super(
                    "management.health.fdkit.enabled",
                    binder -> binder.bind("management.health.defaults.enabled", Boolean.class)
                            .orElse(true));
        }
    }
}

package org.fdkit.spring;

import java.util.List;
import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches if a quorum is asked for, or else if the properties say who would vote. */
final class OnQuorumCondition extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Binder binder = Binder.get(context.getEnvironment());
        boolean listed = !binder.bind("fdkit.members", Bindable.mapOf(String.class, String.class))
                        .orElse(Map.of())
                        .isEmpty()
                || !binder.bind("fdkit.quorum.voters", Bindable.listOf(String.class))
                        .orElse(List.of())
                        .isEmpty();
        boolean enabled = binder.bind("fdkit.quorum.enabled", Boolean.class).orElse(listed);
        return new ConditionOutcome(
                enabled,
                "fdkit.quorum.enabled is " + enabled + "; it defaults to whether members or voters are listed");
    }
}

package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.api.ClassWeights;
import dev.pawl.api.CvSettings;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.setting.Accessors;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The table of settings, the Java API and the three front doors agree. */
class SettingsTableTest {
    @Test
    void everySetterOfTheApiIsInTheTableAndHoldsItsRange() {
        Map<Object, List<Setting>> builders = Map.of(
                Settings.builder(),
                Group.settings(Group.PROBLEM, Group.PENALTY, Group.SOLVER, Group.METHOD),
                ReadOptions.builder(),
                Group.settings(Group.ROLES, Group.FOLDS, Group.TERMS, Group.SEARCH, Group.FORMAT),
                CvSettings.defaults(),
                Group.settings(Group.PATH),
                Window.all(),
                Group.settings(Group.WINDOW));
        builders.forEach((builder, settings) -> {
            assertThat(Arrays.stream(builder.getClass().getMethods())
                            .filter(method ->
                                    method.getReturnType() == builder.getClass() && method.getParameterCount() == 1)
                            // A model is an object, which no flag or field can spell.
                            .filter(method -> method.getParameterTypes()[0] != dev.pawl.api.Model.class)
                            .map(java.lang.reflect.Method::getName)
                            .distinct())
                    .containsExactlyInAnyOrderElementsOf(
                            settings.stream().map(Setting::setter).toList());
            for (Setting setting : settings) {
                if (Double.isFinite(setting.range().low())) {
                    Object below = setting.kind() == Kind.WHOLE
                            ? (Object) (-1)
                            : setting.kind() == Kind.NUMBER ? (Object) (-1.0) : Map.of("a", -1.0);
                    assertThatThrownBy(() -> Accessors.set(
                                    builder,
                                    setting,
                                    setting.kind() == Kind.BY_LABEL ? ClassWeights.of(Map.of("a", -1.0)) : below))
                            .hasMessageStartingWith(setting.field() + " must be " + setting.range());
                }
            }
        });
    }

    @Test
    void everySettingIsAFlagOrAField() {
        String help =
                Cli.run("fit", "--help").out() + Cli.run("cv", "--help").out().replace("[no-]", "");
        assertThat(Setting.values())
                .allMatch(setting -> help.contains(setting.flag()) || setting.group() == Group.WINDOW);
    }

    @Test
    void eachDoorSpellsASettingInItsOwnWayAndLeavesTheUsersTextAlone() {
        String message =
                "in " + Words.quoted(" --l2 " + Setting.L1) + " add " + Setting.L2.as("1e-4") + " or " + Setting.NOT_NA;
        assertThat(Wording.COMMAND_LINE.of(message)).isEqualTo("in ' --l2 ?L1=?' add --l2 1e-4 or --not-na");
        assertThat(Wording.SERVICE.of(message)).isEqualTo("in ' --l2 ?L1=?' add \"l2\": 1e-4 or \"notNa\"");
        assertThat(new InputFault(message)).hasMessage("in ' --l2 ?L1=?' add l2(1e-4) or notNa(…)");
    }
}

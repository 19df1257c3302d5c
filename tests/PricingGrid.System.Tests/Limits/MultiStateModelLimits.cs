using static PricingGrid.SystemTests.LimitRequests;

namespace PricingGrid.SystemTests;

/// <summary>The limits that docs/multi-state.md states.</summary>
internal static class MultiStateModelLimits
{
    public static Dictionary<string, Limit> All { get; } =
        new()
        {
            ["lives of a model"] = Of(16, 17, "lives", x => Model(lives: x)),
            ["states"] = Of(32, 33, "states", x => Model(moreStates: Repeat(x - 2, i => $", \"s{i}\"", ""))),
            ["length of a state's name"] = Of(100, 101, "states", x => Model(moreStates: $", \"{Letters(x)}\"")),
            ["transitions"] = Of(1024, 1025, "transitions", x => Model(transitions: Repeat(x, _ => Death()))),
            ["incomes, each with its own waiting period"] = Of(256, 257, "incomes", x =>
                Model(incomes: Repeat(x, i => Income($", \"waitingYears\": {i / 100.0}")))
            ),
            ["waiting period"] = Of(130, 130.001, "waitingYears", x =>
                Model(incomes: Income($", \"waitingYears\": {x}"))
            ),
            ["term of a model"] = Of(130, 130.001, "termYears", x => Model(more: $", \"termYears\": {x}")),
            ["premium years"] = Of(130, 131, "premiumYears", x => Model(more: $", \"premiumYears\": {x}")),
            ["first age of an income"] = Of(200, 200.001, "fromAge", x =>
                Model(incomes: Income($", \"fromAge\": {x}"))
            ),
            ["last age of an income"] = Of(200, 200.001, "untilAge", x =>
                Model(incomes: Income($", \"untilAge\": {x}"))
            ),
            ["first age of a transition"] = Of(200, 200.001, "fromAge", x =>
                Model(transitions: Death($", \"fromAge\": {x}"))
            ),
            ["last age of a transition"] = Of(200, 200.001, "untilAge", x =>
                Model(transitions: Death($", \"untilAge\": {x}"))
            ),
            ["constant force of a transition"] = Of(2, 2.001, "force", x => Model(transitions: Death(force: x))),
            ["slowest convergence of a model"] = Of(0.00036, 0.00033, "termYears", x =>
                Model(transitions: Death(force: x), interest: 0)
            ),
        };

    private static Limit Of(double served, double refused, string cause, Func<double, string> request) =>
        new("multi-state", served, refused, cause, request);

    /// <summary>An annuity on the states alive and dead. An argument that starts with <c>more</c> has its leading comma.</summary>
    private static string Model(
        double lives = 1,
        string moreStates = "",
        string? transitions = null,
        string? incomes = null,
        double interest = 0.03,
        string more = ""
    ) =>
        $$"""
            { "lives": [{{Repeat(lives, _ => "{ \"age\": 65 }")}}], "basis": { "interest": { "force": {{interest}} } },
              "states": ["alive", "dead" {{moreStates}}],
              "transitions": [{{transitions ?? Death()}}], "incomes": [{{incomes ?? Income()}}] {{more}} }
            """;

    private static string Death(string more = "", double force = 0.02) =>
        $$"""{ "from": "alive", "to": "dead", "force": { {{ConstantForce(force)}} } {{more}} }""";

    private static string Income(string more = "") => $$"""{ "state": "alive", "amount": 1 {{more}} }""";
}

using Google.Protobuf.Collections;
using MultiStateLimits = PricingGrid.Core.MultiStateLimits;

namespace PricingGrid.Engine;

/// <summary>Reads a multi-state request, and writes its answer.</summary>
internal sealed class MultiStateModels(BasisReader bases)
{
    public async ValueTask<MultiStateResponse> MultiStateAsync(
        MultiStateRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(
            OptionalMortality.WithStandIn(request.Basis),
            at,
            cancellation
        );
        if (!CheckCounts(request, at))
            at.ThrowIfWrong();

        Core.MultiStateModel model = await ReadModelAsync(request, calendar, at, cancellation);
        at.RefuseAll(Core.BasisRules.Refusals(basis));
        at.RefuseAll(Core.MultiStateRules.Refusals(model, basis.Interest));
        at.ThrowIfWrong();
        try
        {
            MultiStateResponse answer = Answer(model.Value(basis.Interest, basis.Loading, cancellation));
            answer.Warnings.AddRange(Core.SingleLife.ExpenseWarnings(basis.Expenses));
            answer.Warnings.AddRange(UnusedFieldWarnings(request));
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(refusal.Field, refusal.Message);
        }
    }

    private static MultiStateResponse Answer(Core.MultiStateValuation valuation)
    {
        var answer = new MultiStateResponse
        {
            Incomes = { valuation.IncomeValues.Select(value => new StateIncomeValue { Value = value }) },
            LumpSumValue = valuation.LumpSumValue,
            Premium = valuation.Premium,
            Years = { valuation.Probabilities.Select(chances => new MultiStateYear { Probabilities = { chances } }) },
            Warnings = { valuation.Warnings },
        };
        if (valuation.AnnualPremium is { } annualPremium)
            answer.AnnualPremium = annualPremium;
        return answer;
    }

    private static IEnumerable<string> UnusedFieldWarnings(MultiStateRequest request)
    {
        if (OptionalMortality.IsGiven(request.Basis))
            yield return "The basis's mortality plays no part: every force, of death too, is given by a transition.";
        if (request.Transitions.Any(transition => transition.Force.FractionalAge == FractionalAge.Uniform))
            yield return "A transition's force is constant within each year of age, so its fractionalAge plays no part.";
    }

    private static bool CheckCounts(MultiStateRequest request, Field at)
    {
        bool[] areWithinLimits =
        [
            CheckCount(request.Lives, "lives", least: 1, MultiStateLimits.MaxLives, at),
            CheckCount(request.States, "states", least: 1, MultiStateLimits.MaxStates, at),
            CheckCount(request.Transitions, "transitions", least: 0, MultiStateLimits.MaxTransitions, at),
            CheckCount(request.Incomes, "incomes", least: 0, MultiStateLimits.MaxIncomes, at),
            CheckCount(request.PremiumStates, "premiumStates", least: 0, MultiStateLimits.MaxStates, at),
        ];
        return !areWithinLimits.Contains(false);
    }

    private static bool CheckCount<T>(RepeatedField<T> items, string name, int least, int most, Field at)
    {
        if (items.Count >= least && items.Count <= most)
            return true;
        at[name].Refuse($"It has {items.Count} {name}; give from {least} to {most}.");
        return false;
    }

    private static Core.Life ReadLife(Life life, int index, ValuationCalendar calendar, Field at)
    {
        string name = $"lives[{index}]";
        if (life.MortalityClass.Length > 0)
            at[name]
                ["mortalityClass"]
                .Refuse("A multi-state model does not use the basis's mortality: give each transition its force.");
        if (life.HasMortalityMultiplier)
            at[name]["mortalityMultiplier"].Refuse(Core.MultiStateRules.LifeMultiplier);
        return ContractReader.ReadLife(life, calendar, at, name) with { MortalityMultiplier = 1 };
    }

    private static Core.StateIncome ReadIncome(StateIncome income, Field at) =>
        new(income.State, at.Required("amount", income.HasAmount, income.Amount, MultiStateLimits.Money))
        {
            FromAge = ReadAge("fromAge", income.HasFromAge, income.FromAge, at),
            UntilAge = ReadAge("untilAge", income.HasUntilAge, income.UntilAge, at),
            WaitingYears = at.Number("waitingYears", income.WaitingYears, Limits.Years),
        };

    /// <summary>A wrong age is left out, so that it is not also found to be on the wrong side of the other one.</summary>
    private static double? ReadAge(string name, bool isPresent, double age, Field at) =>
        at.Optional(name, isPresent, age, MultiStateLimits.Age) == age ? age : null;

    private async ValueTask<Core.MultiStateModel> ReadModelAsync(
        MultiStateRequest request,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.Life[] lives = [.. request.Lives.Select((life, i) => ReadLife(life, i, calendar, at))];
        List<Core.Transition> transitions = [];
        foreach ((int i, Transition transition) in request.Transitions.Index())
            transitions.Add(await ReadTransitionAsync(transition, calendar, at["transitions"][i], cancellation));

        return new Core.MultiStateModel(lives, request.States)
        {
            Transitions = transitions,
            Incomes = [.. request.Incomes.Select((income, i) => ReadIncome(income, at["incomes"][i]))],
            TermYears = at.Optional("termYears", request.HasTermYears, request.TermYears, Limits.PositiveYears),
            PremiumStates = request.PremiumStates,
            PremiumYears = (int?)
                at.Optional(
                    "premiumYears",
                    request.HasPremiumYears,
                    request.PremiumYears,
                    MultiStateLimits.PremiumYears
                ),
        };
    }

    private async ValueTask<Core.Transition> ReadTransitionAsync(
        Transition transition,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        UnsupportedTerms.RefuseChangeAtStart(transition.Force, at["force"]);
        Core.Mortality force = await bases.ReadMortalityAsync(transition.Force, calendar, at, "force", cancellation);
        return new Core.Transition(transition.From, transition.To, force)
        {
            LifeIndex = transition.Life,
            FromAge = ReadAge("fromAge", transition.HasFromAge, transition.FromAge, at),
            UntilAge = ReadAge("untilAge", transition.HasUntilAge, transition.UntilAge, at),
            LumpSum = at.Number("lumpSum", transition.LumpSum, MultiStateLimits.Money),
        };
    }
}

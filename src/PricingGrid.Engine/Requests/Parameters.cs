namespace PricingGrid.Engine;

/// <summary>The parameters that sweeps and calibrations vary.</summary>
internal static class Parameters
{
    // The core's enum has the message's numbers.
    public static Core.Parameter ToCore(this Parameter parameter) => (Core.Parameter)parameter;

    /// <summary>Notes a fault for each parameter that is unknown, repeated, or a second one for interest.</summary>
    public static void Check(IReadOnlyList<Parameter> parameters, Func<int, Field> at)
    {
        HashSet<Parameter> seen = [];
        foreach ((int i, Parameter parameter) in parameters.Index())
        {
            if (parameter == Parameter.Unspecified || !Enum.IsDefined(parameter))
                at(i)
                    .Refuse(
                        $"It must be one of {string.Join(", ", Enum.GetValues<Parameter>()[1..].Select(Text.JsonName))}."
                    );
            else if (seen.Contains(parameter))
                at(i).Refuse($"{Text.JsonName(parameter)} is given twice.");
            else if (IsInterest(parameter) && seen.Any(IsInterest))
                at(i)
                    .Refuse(
                        $"{Text.JsonName(parameter)} and {Text.JsonName(seen.First(IsInterest))} both move interest, and cannot be told apart; keep one."
                    );
            seen.Add(parameter);
        }
    }

    /// <summary>Notes a fault if the parameter means nothing for this contract and basis.</summary>
    public static void CheckApplies(Parameter parameter, Scenario scenario, Field at)
    {
        if (scenario.Lacks(parameter.ToCore()) is { } need)
            at.Refuse($"{Text.JsonName(parameter)} needs {need}.");
    }

    /// <summary>Writes a value into a request, if the parameter is a required field or belongs to the basis, and the request has its place.</summary>
    public static void Write(Parameter parameter, double value, Contract? contract, Basis? basis)
    {
        bool isFlat = basis is { Interest: null or { Curve: null, HasCurveId: false, Segments: null, Svensson: null } };
        switch (parameter)
        {
            case Parameter.Age when contract is not null:
                (contract.Annuitant ??= new()).Age = value;
                break;
            case Parameter.PartnerAge when contract?.Joint is { } joint:
                (joint.Partner ??= new()).Age = value;
                break;
            case Parameter.BequestYears when contract?.DecreasingBequest is { } bequest:
                bequest.Years = value;
                break;
            case Parameter.Force when isFlat:
                (basis!.Interest ??= new()).Force = value;
                break;
            case Parameter.EffectiveRate when isFlat:
                (basis!.Interest ??= new()).Effective = value;
                break;
            case Parameter.Spread when basis?.Interest is { } interest:
                interest.Spread = value;
                break;
            case Parameter.HurdleRate when basis?.Profit is { } profit:
                profit.HurdleRate = value;
                break;
            case Parameter.Loading when basis is not null:
                basis.Loading = value;
                break;
            case Parameter.ModalAge when basis?.Mortality?.Gompertz is { } law:
                law.ModalAge = value;
                break;
            case Parameter.Dispersion when basis?.Mortality?.Gompertz is { } law:
                law.Dispersion = value;
                break;
        }
    }

    public static bool IsInterest(Parameter parameter) =>
        parameter is Parameter.Force or Parameter.EffectiveRate or Parameter.RateShift or Parameter.Spread;
}

namespace PricingGrid.Engine;

/// <summary>Refuses, by name, a mortality that changes when the income starts, where a calculation has no such date.</summary>
internal static class UnsupportedTerms
{
    /// <summary>For every mortality of the <c>basis</c> of the message at <paramref name="parent"/>.</summary>
    public static void RefuseChangeAtStart(Basis? basis, Field parent)
    {
        if (basis is null)
            return;

        Field at = parent["basis"];
        RefuseChangeAtStart(basis.Mortality, at["mortality"]);
        RefuseChangeAtStart(basis.MaleMortality, at["maleMortality"]);
        RefuseChangeAtStart(basis.FemaleMortality, at["femaleMortality"]);
        foreach (
            (string name, MortalityClass ofClass) in basis.MortalityClasses.Where(each => !each.Key.Any(char.IsControl))
        )
        {
            Field classAt = at["mortalityClasses"][name];
            RefuseChangeAtStart(ofClass.Mortality, classAt["mortality"]);
            RefuseChangeAtStart(ofClass.MaleMortality, classAt["maleMortality"]);
            RefuseChangeAtStart(ofClass.FemaleMortality, classAt["femaleMortality"]);
        }
    }

    public static void RefuseChangeAtStart(Mortality? mortality, Field at)
    {
        const string NoStart =
            "This calculation has no one date on which an income starts. To change a force at an age, give a multi-state model two transitions, with untilAge and fromAge.";
        if (mortality?.BeforeStart is not null)
            at["beforeStart"].Refuse(NoStart);
        if (mortality is { NoDeathsBeforeStart: true })
            at["noDeathsBeforeStart"].Refuse(NoStart);
    }
}

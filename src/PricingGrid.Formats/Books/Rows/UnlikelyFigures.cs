namespace PricingGrid.Formats;

/// <summary>Counts the rows whose figures are allowed, but are more likely a slip, a placeholder or in another unit.</summary>
internal static class UnlikelyFigures
{
    public static void Check(Contract contract, BookCells cells)
    {
        double? age = LifeColumns.AgeOf(contract.Annuitant, cells.Purpose);
        if (age is >= 0 and < 16 or > 110 and <= 130)
            cells.Note("the annuitant's age is under 16 or over 110. Check that it is no placeholder.");
        else if (age < 45 && !cells.Columns.GivesAny(BookFields.Starts))
            cells.Note(
                "the income starts now, at an age under 45. If it is deferred, use --set start_age=65 or the like."
            );
        CheckMultiplier(contract.Annuitant, cells);
        if (contract.Joint is { } joint)
            CheckPartner(joint, contract.Payments, age, cells);
        if (contract.Payments is { } payments)
            CheckPayments(payments, age, cells);
    }

    private static void CheckMultiplier(Life life, BookCells cells)
    {
        if (life.HasMortalityMultiplier && life.MortalityMultiplier is > 10 or < 0.1)
            cells.Note(
                "a mortality multiplier is above 10 or below 0.1. Standard mortality is 1, or 100% with its sign."
            );
    }

    private static void CheckPartner(Joint joint, Payments? payments, double? age, BookCells cells)
    {
        CheckMultiplier(joint.Partner, cells);
        if (LifeColumns.AgeOf(joint.Partner, cells.Purpose) is < 16 or > 110)
            cells.Note(
                "the partner's age is under 16 or over 110, and they are priced as a partner for life. If there is none, leave the cell empty."
            );
        if (joint.HasPartnerShare && joint.PartnerShare is > 0 and < 0.05)
            cells.Note("the partner's share is below 5%. A half is 0.5, or 50% with its sign.");

        bool isDeferred =
            payments is not null
            && (
                payments.DeferralYears > 0
                || (payments.HasStartAge && payments.StartAge > age)
                || IsoDate.Read(payments.StartDate) > cells.Purpose.ValuationDate
            );
        bool isFromCensus =
            cells.Columns[BookField.PartnerShare] is { IsDeliberate: false }
            || cells.Columns[BookField.Form] is not null;
        if (isDeferred && isFromCensus && !joint.Contingent && !cells.Columns.Gives(BookField.Contingent))
            cells.Note(
                "the partner is paid from the start even if the annuitant dies before it. If not, use --set contingent=yes."
            );
    }

    private static void CheckPayments(Payments payments, double? age, BookCells cells)
    {
        if (payments.CertainYears > 40)
            cells.Note("the certain period is over 40 years. If it is in months, --map its column to certain_months.");
        if (payments.HasTermYears && payments.TermYears is >= 60 and not (99 or 100))
            cells.Note("the term is 60 years or more. If it is in months, --map its column to term_months.");
        if (payments.DeferralYears > 0 && age + payments.DeferralYears > 100)
            cells.Note(
                "the deferral ends after age 100. If it is in months or is an age, --map its column to deferral_months or start_age."
            );
        if (payments.HasStartAge && payments.StartAge is < 40 or > 90)
            cells.Note("the start age is under 40 or over 90.");
        if (payments.Escalation is { } escalation && Math.Max(escalation.Compound, escalation.Simple) >= 0.1)
            cells.Note("the escalation is 10% a year or more. A tenth of one percent is 0.001, or 0.1% with its sign.");
        else if (payments.Escalation is { Compound: > 0 and < 0.001 })
            cells.Note("the escalation is below 0.1% a year. Under a heading with a % sign, 3% is written as 3.");
    }
}

namespace PricingGrid.Formats;

/// <summary>Reads when a row's income starts, and holds that against what else the row says of the member.</summary>
internal sealed class StartColumns(BookCells cells)
{
    private const string HowToStart =
        "Give start_age, start_date or deferral_years, or use --set start_age=65 or the like.";

    /// <summary>An insurer calls any policy in force active. A pension plan means a member who is still at work.</summary>
    private readonly bool isActiveAtWork =
        cells
            .Columns[BookField.MemberStatus]
            ?.Sample.Distinct()
            .Any(cell => BookWords.StatusOf(cell) is MemberStatus.InPayment or MemberStatus.Deferred) == true;

    public void Read(Payments payments, Contract contract, PaymentForm form, MemberStatus status)
    {
        if (FirstStated() is not { } field)
        {
            CheckStartsNow(form, status);
            return;
        }

        if (field is BookField.DeferralYears or BookField.DeferralMonths)
            payments.DeferralYears = cells.Years(field) ?? 0;
        else if (field is BookField.StartAge)
            ReadStartAge(payments, contract, status);
        else if (cells.Date(field) is { } date)
            ReadStartDate(payments, contract, field, date, status);
    }

    /// <summary>The most definite way in which the row gives its start: a pensioner's actual date before the plan's normal age.</summary>
    private BookField? FirstStated()
    {
        BookField? first = null;
        BookField? zeroDeferral = null;
        foreach (BookField field in BookFields.Starts)
        {
            if (
                !cells.IsFilled(field)
                || (
                    field is BookField.StartDate or BookField.RetirementDate
                    && DateCell.IsPlaceholder(cells.Text(field)!)
                )
            )
                continue;
            if (field is BookField.DeferralYears or BookField.DeferralMonths && cells.Text(field) is "0" or "0.0")
                zeroDeferral = field;
            else if (first is null)
                first = field;
            else if (first is BookField.DeferralYears or BookField.DeferralMonths)
                cells.Refuse(field, $"Give {first.Value.Name()} or {field.Name()}, not both.");
        }

        if ((first ?? zeroDeferral) is { } stated)
            return stated;
        foreach (BookField field in BookFields.Starts)
        {
            if (cells.Columns.DefaultOf(field) is not null && !cells.IsFilled(field))
                return field;
        }

        return null;
    }

    private void CheckStartsNow(PaymentForm form, MemberStatus status)
    {
        if (status == MemberStatus.Deferred)
            cells.Refuse(
                BookField.MemberStatus,
                $"The pension is deferred, but the row does not say when it starts. {HowToStart}"
            );
        else if (form.NeedsStart)
            cells.Refuse(
                cells.FirstGiven(BookField.Form) ?? BookField.Product,
                $"The annuity is deferred, but the row does not say when it starts. {HowToStart}"
            );
        else if (status == MemberStatus.Active && isActiveAtWork)
            cells.Refuse(
                BookField.MemberStatus,
                $"The member is still at work, and the row does not say when the pension starts. {HowToStart}"
            );
    }

    private void ReadStartAge(Payments payments, Contract contract, MemberStatus status)
    {
        if (cells.Years(BookField.StartAge) is not { } startAge)
            return;

        double? age = LifeColumns.AgeOf(contract.Annuitant, cells.Purpose);
        if (status == MemberStatus.InPayment && startAge > age)
        {
            cells.Note("the pension is in payment although the start age is still ahead, so it is paid from now.");
            return;
        }

        payments.StartAge = startAge;
        if (!cells.Purpose.IsValuation && startAge + 1 < age && RunsFromStart(payments, contract))
            cells.Note(
                "the start age has passed, and the certain period, term or death benefit is priced as starting now."
            );
    }

    private void ReadStartDate(Payments payments, Contract contract, BookField field, string date, MemberStatus status)
    {
        DateOnly? start = IsoDate.Read(date);
        if (
            field == BookField.RetirementDate
            && status == MemberStatus.InPayment
            && start > cells.Purpose.ValuationDate
        )
        {
            cells.Note(
                "the pension is in payment although the retirement date is still ahead, so it is paid from now."
            );
            return;
        }

        bool hasPassed = start < cells.Purpose.ValuationDate;
        if (!hasPassed || cells.Purpose.IsValuation)
            payments.StartDate = date;
        else if (RunsFromStart(payments, contract))
            cells.Refuse(
                field,
                $"{date} is before the valuation date, so a part of the certain period, term or death benefit has run. Such a contract is for a valuation."
            );
        else if (field == BookField.RetirementDate || status == MemberStatus.InPayment)
            cells.Note("the income has already started, and is priced as a new one that starts now.");
        else
            cells.Refuse(
                field,
                $"{date} is before the valuation date. To price such an income as starting now, --map the column to retirement_date."
            );
    }

    private static bool RunsFromStart(Payments payments, Contract contract) =>
        payments.CertainYears > 0
        || payments.HasTermYears
        || payments.Escalation?.Steps is not null
        || contract.DeathBenefitCase
            is not (Contract.DeathBenefitOneofCase.None or Contract.DeathBenefitOneofCase.LumpSum);
}

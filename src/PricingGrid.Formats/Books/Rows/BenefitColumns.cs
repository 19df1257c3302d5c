namespace PricingGrid.Formats;

/// <summary>Reads a row's form of payment, and what is paid on death.</summary>
internal sealed class BenefitColumns(BookCells cells)
{
    private const string NotKnown =
        "is not known; it must be life, cash refund, instalment refund, decreasing bequest, or a form like SLA, 10 C&L or 50% J&S.";

    private readonly WordColumn<PaymentForm?> forms = new(PaymentForm.Read);

    private readonly bool hasBenefitFields = cells.Columns.GivesAny(
        BookField.RefundShare,
        BookField.UntilAge,
        BookField.BequestYears,
        BookField.BequestBase,
        BookField.LumpSum,
        BookField.LumpSumYears
    );

    /// <summary>What the product and the form say together; null if the row has neither.</summary>
    public PaymentForm? ReadForm()
    {
        if (cells.FirstGiven(BookField.Product, BookField.Form) is not { } first)
            return null;
        PaymentForm? form = ReadForm(first);
        bool hasBoth =
            first == BookField.Product
            && cells.Text(BookField.Form) is not null
            && cells.IsFilled(BookField.Form) == cells.IsFilled(first);
        if (!hasBoth || form is null || ReadForm(BookField.Form) is not { } second)
            return form;

        PaymentForm? both = form.With(second);
        if (both is null)
            cells.Unreadable(BookField.Form, "disagrees with the product.");
        return both ?? form;
    }

    public void ReadDeathBenefit(Contract contract, PaymentForm? form)
    {
        DeathBenefitKind kind = form?.DeathBenefit ?? DeathBenefitKind.None;

        // Where no product is named, a share of the premium to refund can mean only one thing.
        if (
            hasBenefitFields
            && kind == DeathBenefitKind.None
            && !cells.IsFilled(BookField.Product)
            && HasRefundShare(form)
        )
            kind = DeathBenefitKind.CashRefund;

        if (kind == DeathBenefitKind.CashRefund)
            contract.CashRefund = ReadCashRefund();
        else if (kind == DeathBenefitKind.InstalmentRefund)
            contract.InstalmentRefund = new InstalmentRefund();
        else if (kind == DeathBenefitKind.DecreasingBequest)
            contract.DecreasingBequest = ReadBequest();
        if (!hasBenefitFields)
            return;

        if (kind != DeathBenefitKind.CashRefund)
            RefuseStray("It applies only where the product is cash refund.", BookField.RefundShare, BookField.UntilAge);
        if (kind != DeathBenefitKind.DecreasingBequest)
            RefuseStray(
                "It applies only where the product is decreasing bequest.",
                BookField.BequestYears,
                BookField.BequestBase
            );
        ReadLumpSum(contract, kind);
    }

    private PaymentForm? ReadForm(BookField field)
    {
        if (cells.Text(field) is not { } cell)
            return null;
        if (forms.Read(cell) is { } form)
            return form;
        cells.Unreadable(field, NotKnown);

        // It stands in for the form, so that the partner's cells are not reported too.
        return forms.Read("single life");
    }

    private bool HasRefundShare(PaymentForm? form) =>
        (form is null || cells.IsFilled(BookField.RefundShare))
        && cells.Text(BookField.RefundShare) is { } cell
        && !BookWords.SaysNothing(cell);

    private CashRefund ReadCashRefund()
    {
        var refund = new CashRefund();
        if (cells.Rate(BookField.RefundShare) is { } share)
            refund.Share = share;
        if (cells.Years(BookField.UntilAge) is { } untilAge)
            refund.UntilAge = untilAge;
        return refund;
    }

    private DecreasingBequest ReadBequest()
    {
        var bequest = new DecreasingBequest();
        if (cells.Years(BookField.BequestYears) is { } years)
            bequest.Years = years;
        if (cells.Text(BookField.BequestBase) is not { } cell)
            return bequest;

        string word = BookWords.Word(cell).Replace("bequestbase", "");
        if (word == "income")
            bequest.Base = BequestBase.Income;
        else if (word != "premium")
            cells.Unreadable(BookField.BequestBase, "is not known; it must be premium or income.");
        return bequest;
    }

    private void ReadLumpSum(Contract contract, DeathBenefitKind kind)
    {
        bool applies = kind == DeathBenefitKind.None || cells.IsFilled(BookField.LumpSum);
        if (!applies || cells.Text(BookField.LumpSum) is not { } cell || BookWords.SaysNothing(cell))
        {
            RefuseStray("It applies only where there is a lump_sum.", BookField.LumpSumYears);
            return;
        }

        if (kind != DeathBenefitKind.None)
        {
            cells.Refuse(BookField.LumpSum, "A contract has one death benefit, and this row's product has another.");
            return;
        }

        contract.LumpSum = new LumpSum { Amount = cells.Money(BookField.LumpSum) ?? 1 };
        if (cells.Years(BookField.LumpSumYears) is { } years)
            contract.LumpSum.Years = years;
        if (cells.Columns[BookField.LumpSum] is { Naming: Naming.OwnName })
            cells.Note(
                "the lump sum is read as paid on death. If it is cash taken at retirement, --ignore its column."
            );
    }

    /// <summary>Refuses the row's own cells that belong to another product. A default simply does not apply.</summary>
    private void RefuseStray(string cause, params ReadOnlySpan<BookField> fields)
    {
        foreach (BookField field in fields)
        {
            if (cells.IsFilled(field) && !BookWords.SaysNothing(cells.Text(field)!))
                cells.Refuse(field, cause);
        }
    }
}

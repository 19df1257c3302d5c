namespace PricingGrid.Formats;

/// <summary>
/// Decides which column holds which field. The caller's word comes first, then a field's own name, then a usual name,
/// and last the cells. It refuses a book that has two readings, or that states a term which cannot be applied.
/// </summary>
internal sealed class ColumnMatcher(BookHeader header, ColumnChoices choices, BookPurpose purpose, BookNotes notes)
{
    private readonly List<SheetColumn> columns = [];

    public BookColumns Match()
    {
        NameByHeadings();
        foreach (SheetColumn column in columns.Where(column => column is { Field: not null, IsDeliberate: false }))
            column.Field = CellEvidence.Confirm(column, purpose);
        SettleRivals();
        NameByCells();
        DropWhatPlaysNoPart();

        var matched = new BookColumns(columns, choices.Defaults);
        if (purpose.GroupBy is { } groupBy)
            matched.GroupBy(columns[ColumnChoices.ColumnsNamed(groupBy, header.Row, "groupBy")[0]]);
        new UnusedColumns(matched, purpose, notes).Check();
        return matched;
    }

    private void NameByHeadings()
    {
        Dictionary<int, BookField> mapped = choices.MappedColumns(header.Row);
        HashSet<int> ignored = choices.IgnoredColumns(header.Row);
        for (int place = 0; place < header.Row.Cells.Length; place++)
        {
            // A heading that is merged over two columns heads the first.
            string heading = header.Row.MergedFromLeft?.Contains(place) == true ? "" : header.Row[place];
            Topic topics = HeadingWords.TopicsOf(heading);
            bool isPartners = topics.HasAny(Topic.Age | Topic.Birth | Topic.Sex) && IsUnderPartner(place, topics);
            var column = new SheetColumn(place, heading, isPartners ? topics | Topic.Partner : topics, header.Sample)
            {
                IsIgnored = ignored.Contains(place),
            };
            columns.Add(column);

            if (mapped.TryGetValue(place, out BookField field))
                Name(column, field, Naming.Mapped);
            else if (!isPartners && BookFields.Named(heading) is { } own)
                Name(column, own, Naming.OwnName);
            else if (UsualNames.FieldOf(column.Topics) is { } usual)
                Name(column, usual, Naming.UsualName);
        }
    }

    private bool IsUnderPartner(int place, Topic topics) =>
        (topics & ~(Topic.Age | Topic.Birth | Topic.Date | Topic.Sex)) == Topic.None && header.IsUnderPartner(place);

    private static void Name(SheetColumn column, BookField field, Naming naming)
    {
        if (column.IsIgnored && naming == Naming.Mapped)
            throw Refusal.OfSelect("ignore", $"The column {column.Shown} is also mapped. Choose one or the other.");
        if (column.IsIgnored)
            return;
        column.Field = field;
        column.Naming = naming;
    }

    /// <summary>Where several columns would give one term, the one with the stronger reason does.</summary>
    private void SettleRivals()
    {
        foreach (IGrouping<BookField, SheetColumn> rivals in Named().GroupBy(column => column.Field!.Value).ToList())
            KeepOne([.. rivals]);

        KeepOne(Named(BookFields.Sexes));
        KeepOne(Named(BookField.PartnerSex, BookField.PartnerSexCode));
        PreferDeliberate(Named(BookFields.Starts));
        PreferDeliberate(Named(BookField.CertainYears, BookField.CertainMonths));
        PreferDeliberate(Named(BookField.TermYears, BookField.TermMonths));

        // A column headed "payment" beside another amount is only a place for that result.
        BookField[] amounts = purpose.IsValuation ? BookFields.Incomes : BookFields.Amounts;
        PreferDeliberate([
            .. Named(amounts).Where(column => column is not { Field: BookField.Payment, Naming: Naming.OwnName }),
        ]);
    }

    private void KeepOne(SheetColumn[] rivals)
    {
        if (rivals.Length < 2)
            return;

        SheetColumn[] ranked =
        [
            .. rivals
                .OrderByDescending(column => (column.Naming, column.Sample.Length > 0))
                .ThenBy(column => column.Field),
        ];
        SheetColumn winner = ranked[0];
        SheetColumn runnerUp = ranked[1];
        bool isHarmless =
            winner.Field is BookField.Id or BookField.MemberStatus or BookField.MaritalStatus
            || (winner.Field!.Value.IsForValuation() && !purpose.IsValuation);
        bool isTie =
            winner.Field == runnerUp.Field
            && winner.Naming == runnerUp.Naming
            && (winner.IsDeliberate || runnerUp.Sample.Length > 0);
        if (isTie && (!isHarmless || winner is { Field: BookField.Id, IsDeliberate: true }))
            throw Refusal.OfContent(
                $"Columns {GridRow.Letter(winner.Place)} and {GridRow.Letter(runnerUp.Place)} are both {winner.Field!.Value.Name()}: {winner.Shown} and {runnerUp.Shown}. {ColumnChoices.Advice}"
            );

        foreach (SheetColumn loser in ranked[1..])
            loser.Field = null;
    }

    private static void PreferDeliberate(SheetColumn[] rivals)
    {
        // An own name outranks a usual one only if the column is in use: a blank one is part of a template.
        if (!rivals.Any(column => column.IsDeliberate && column.Sample.Length > 0))
            return;
        foreach (SheetColumn column in rivals.Where(column => !column.IsDeliberate))
        {
            // "Commencement Date" for pensioners and start_age for the rest do not compete.
            bool isMoreDefinite =
                column.Field is BookField.StartDate or BookField.RetirementDate
                && !rivals.Any(rival => rival.IsDeliberate && rival.Field != BookField.StartAge);
            if (!isMoreDefinite)
                column.Field = null;
        }
    }

    private void NameByCells()
    {
        foreach (SheetColumn column in columns.Where(column => column is { Field: null, IsIgnored: false }))
        {
            if (CellEvidence.Identify(column, hasProduct: Named(BookField.Product).Length > 0) is not { } field)
                continue;
            if (Named(field).Length == 0)
                Name(column, field, Naming.Cells);
            else if (field == BookField.Form && Named(field)[0].Naming == Naming.Cells)
                throw Refusal.OfContent(
                    $"The columns {Named(field)[0].Shown} and {column.Shown} both hold forms of payment. {ColumnChoices.Advice}"
                );
        }
    }

    private void DropWhatPlaysNoPart()
    {
        bool isPartnerAssumed = Gives(BookField.PartnerShare) || Gives(BookField.PartnerAgeDifference);
        foreach (SheetColumn column in Named())
        {
            if (column.Field == BookField.MaritalStatus && !isPartnerAssumed)
                column.Field = null;
            else if (column.Field!.Value.IsForValuation() && !purpose.IsValuation)
            {
                WarnOfValuationField(column);
                column.Field = null;
            }
        }

        if (purpose.IsValuation)
            return;
        foreach (BookField field in choices.Defaults.Keys.Where(BookFields.IsForValuation))
            throw Refusal.OfSelect("set", $"{field.Name()} applies only to a valuation. Leave it out.");
    }

    private void WarnOfValuationField(SheetColumn column)
    {
        if (column.Sample.Length == 0)
            return;
        if (column.Field == BookField.Count)
            notes.Add(
                $"The column {column.Shown} is not used: each row is priced as one contract, and counts once in the totals. Only a valuation applies a count."
            );
        else if (column.Field != BookField.Group)
            notes.Add(
                $"The column {column.Shown} is not used: each row is priced as a new contract, sold on the valuation date. Only a valuation applies {column.Field!.Value.Name()}."
            );
    }

    private bool Gives(BookField field) => Named(field).Length > 0 || choices.Defaults.ContainsKey(field);

    /// <summary>The columns that have one of these fields, or any field if none is listed.</summary>
    private SheetColumn[] Named(params BookField[] fields) =>
        [.. columns.Where(column => column.Field is { } field && (fields.Length == 0 || fields.Contains(field)))];
}

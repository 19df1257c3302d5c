// The parts of the API's JSON that the page reads, and of Apache ECharts that it calls.

type Json = string | number | boolean | null | undefined | Json[] | { [name: string]: Json };
type JsonObject = { [name: string]: Json };

type Violation = { field: string; description: string };
type Stored = { id: string; name: string; kind: string; warnings: string[]; source?: { summary: string; samples: string[] } };
type Example = { name: string; route: string; json: string };
type Job = { id: string; name: string; state: string; done: string; total: string; error: string; createTime: string; warnings: string[] };
type BadRows = { bulk: boolean; valuation: boolean; rows: { position: string; id: string; status: string; error: string }[] };
type BookTotals = { ok: string; notViable: string; error: string; premium: number; income: number; columns: BookColumn[] };
type BookColumn = { heading: string; field: string; readAs: string };
type Quote = { viable: boolean; price?: number; income?: number; premium?: number; warnings: string[] };
type Viability = { minForce?: number; minShift?: number; maxLoading?: number; maxAge?: number; cheapestAge?: number };
type MoneysWorth = { valueRatio: number; priceRatio?: number; impliedForce?: number; warnings: string[] };
type ProjectionYear = { survival: number; deathBenefit: number };
type Projection = { years: ProjectionYear[] };
type Life = { age: number; sex?: string; mortalityMultiplier?: number };
type Contract = { annuitant: Life; joint?: { partner: Life }; payments?: object };
type Interest = { force?: number; effective?: number; curveId?: string; spread?: number };
type Basis = { id?: string; interest?: Interest; loading?: number; expenses?: object; profit?: object; valuationDate?: string };
type QuoteRequest = { contract: Contract; basis: Basis; premium?: number; income?: number };
type Fact = { label: string; text: string };
type SavedBasis = { id: string; name: string; basis: Basis; facts: Fact[] };
type RateSheetCell = { status: string; payment?: number; change?: number };
type RateSheetTable = { heading: string; rows: { age: number; cells: RateSheetCell[] }[] };
type RateSheet = { title: string; notes: string[]; products: string[]; tables: RateSheetTable[] };
type Estimate = { value: number; standardError: number };
type PeriodCashFlow = { income: number; deathBenefit: number; expenses: number };
type ValuationAsked = { cashFlowFrequency: string; longevity?: { confidence?: number } };
type ValuationTotals = {
  name: string;
  contracts: number;
  errors: number;
  income: number;
  value: number;
  duration?: number;
  convexity?: number;
  cashFlows: PeriodCashFlow[];
  scenarios: { name: string; value: number; change: number }[];
};
type Valuation = {
  total: ValuationTotals;
  groups: ValuationTotals[];
  longevity?: { mean: Estimate; percentile: Estimate; tailMean: Estimate };
  warnings: string[];
  columns: BookColumn[];
};
type PlotAxis = { title: string; percent: boolean; values: number[] };
type SweepPlot = {
  kind: string;
  x: PlotAxis;
  y?: PlotAxis;
  title: string;
  percent: boolean;
  numbers: number[];
  absent: boolean[];
  viable: boolean[];
  low: number;
  high: number;
  total: string;
};

type View = { open?: () => unknown; change?: () => unknown; submit?: () => unknown };

/** One line of a chart. `dead` holds the ranges of x in which it has no price. */
type Line = { name: string; color: number; points: [number, number | null][]; dead?: [number, number][] };
type Scale = { title: string; percent?: boolean; min?: number; max?: number; step?: number };

type EChart = { setOption(option: object, replace: boolean): void; resize(): void; dispose(): void };
declare const echarts: { init(element: HTMLElement, theme: null, options: object): EChart };

interface Window {
  trustedTypes?: { createPolicy(name: string, rules: { createHTML(text: string): string | null }): unknown };
}

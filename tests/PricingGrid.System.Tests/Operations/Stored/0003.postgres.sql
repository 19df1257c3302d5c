SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.api_keys (
    id text NOT NULL,
    tenant text NOT NULL,
    hash text NOT NULL,
    create_time bigint NOT NULL,
    revoke_time bigint
);
CREATE TABLE public.bases (
    tenant text NOT NULL,
    id text NOT NULL,
    create_time bigint NOT NULL,
    basis bytea NOT NULL
);
CREATE TABLE public.basis_names (
    tenant text NOT NULL,
    name text NOT NULL,
    basis_id text NOT NULL,
    save_time bigint NOT NULL
);
CREATE TABLE public.catalog (
    tenant text NOT NULL,
    kind text NOT NULL,
    id text NOT NULL,
    create_time bigint NOT NULL,
    summary bytea NOT NULL,
    item bytea NOT NULL
);
CREATE TABLE public.chunks (
    job_id text NOT NULL,
    first_row bigint NOT NULL,
    row_count bigint NOT NULL,
    leased_until bigint DEFAULT 0 NOT NULL,
    is_running bigint DEFAULT 0 NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    failures bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.inputs (
    job_id text NOT NULL,
    first_row bigint NOT NULL,
    row_count bigint NOT NULL,
    create_time bigint NOT NULL,
    input bytea NOT NULL
);
CREATE TABLE public.jobs (
    id text NOT NULL,
    tenant text NOT NULL,
    request_id text,
    request bytea NOT NULL,
    digest text NOT NULL,
    warnings text NOT NULL,
    total bigint NOT NULL,
    create_time bigint NOT NULL,
    state bigint NOT NULL,
    done bigint DEFAULT 0 NOT NULL,
    start_time bigint,
    end_time bigint,
    error text DEFAULT ''::text NOT NULL,
    chunk_warning text,
    trace text,
    engines text DEFAULT ''::text NOT NULL,
    name text DEFAULT ''::text NOT NULL
);
CREATE TABLE public.replies (
    id text NOT NULL,
    job_id text NOT NULL,
    reply_to bytea NOT NULL,
    correlation_id bytea NOT NULL,
    leased_until bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.results (
    job_id text NOT NULL,
    first_row bigint NOT NULL,
    row_count bigint NOT NULL,
    block bytea NOT NULL
);
ALTER TABLE ONLY public.results ALTER COLUMN block SET STORAGE EXTERNAL;
CREATE TABLE public.schemaversions (
    schemaversionsid integer NOT NULL,
    scriptname character varying(255) NOT NULL,
    applied timestamp without time zone NOT NULL
);
CREATE SEQUENCE public.schemaversions_schemaversionsid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.schemaversions_schemaversionsid_seq OWNED BY public.schemaversions.schemaversionsid;
ALTER TABLE ONLY public.schemaversions ALTER COLUMN schemaversionsid SET DEFAULT nextval('public.schemaversions_schemaversionsid_seq'::regclass);
INSERT INTO public.api_keys VALUES ('000000000000', 'acme', '7d22dbf9b03e9b173f29d6e9ddfe33970d39ae596186ed633a2051db26464967', 1797870000000, NULL);
INSERT INTO public.bases VALUES ('acme', 'basis-5584cf46e0407a1a3f14574d8b57dc0f', 1798105925101, '\x0a2a2a280a267461626c652d38313763366634376138353530373662306263313736333661363661386437392a09090000000000000000');
INSERT INTO public.basis_names VALUES ('acme', 'kept', 'basis-5584cf46e0407a1a3f14574d8b57dc0f', 1798105925101);
INSERT INTO public.catalog VALUES ('acme', 'Table', 'table-817c6f47a855076b0bc17636a66a8d79', 1797872369236, '\x0a267461626c652d383137633666343761383535303736623062633137363336613636613864373912076f776e2e637376180120642866', '\x0a267461626c652d383137633666343761383535303736623062633137363336613636613864373912076f776e2e6373761801206428663a1e0a1c08641218000000000000d03f000000000000e03f000000000000f03f');
INSERT INTO public.chunks VALUES ('01a2998b469f71719cd7223468732ae9', 0, 3, 0, 0, 0, 0);
INSERT INTO public.jobs VALUES ('01a2998b3f057888aac822e8ccc4ef06', 'acme', 'finished', '\x0a0866696e697368656412610a410a061a040804100212370a2a2a280a267461626c652d38313763366634376138353530373662306263313736333661363661386437392a09090000000000000000121c08012a18000000000000594000000000004059400000000000805940420f416765732031303020746f20313032', 'd85610e4fb6d3cb567725f60246f893243ddd195b22302134367b9d288098d30', '', 3, 1797872369422, 3, 3, 1797872369589, 1797872369622, '', NULL, '00-8120ac1a5fe85702b65874428a49da58-2be44c08043e7e12-00', '0.1.0+2c6d85d252820e83f509427d948172523d3f4253 ', 'Ages 100 to 102');
INSERT INTO public.jobs VALUES ('01a2998b469f71719cd7223468732ae9', 'acme', 'queued', '\x0a0671756575656412610a410a061a040804100212370a2a2a280a267461626c652d38313763366634376138353530373662306263313736333661363661386437392a09090000000000000000121c08012a18000000000000594000000000004059400000000000805940', '33a86cbbdc24c223087351440b579111cf6e199966f4f702e68c1aee35f05fa8', '', 3, 1797872371366, 1, 0, NULL, NULL, '', NULL, '00-39cb69ca93e7a9b62062fb2cd95c6795-9ca108e1936581d4-00', '', '');
INSERT INTO public.results VALUES ('01a2998b3f057888aac822e8ccc4ef06', 0, 3, '\x10031a0d0a06766961626c651a030101011a210a05707269636512180000000000000140000000000000f83f000000000000f03f');
INSERT INTO public.schemaversions VALUES (1, '0001_jobs.sql', '2026-12-21 16:59:27.46404');
INSERT INTO public.schemaversions VALUES (2, '0002_catalog.sql', '2026-12-21 16:59:27.476087');
INSERT INTO public.schemaversions VALUES (3, '0003_bases.sql', '2026-12-24 09:52:04.219727');
SELECT pg_catalog.setval('public.schemaversions_schemaversionsid_seq', 3, true);
ALTER TABLE ONLY public.schemaversions
    ADD CONSTRAINT "PK_schemaversions_Id" PRIMARY KEY (schemaversionsid);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bases
    ADD CONSTRAINT bases_pkey PRIMARY KEY (tenant, id);
ALTER TABLE ONLY public.basis_names
    ADD CONSTRAINT basis_names_pkey PRIMARY KEY (tenant, name);
ALTER TABLE ONLY public.catalog
    ADD CONSTRAINT catalog_pkey PRIMARY KEY (tenant, kind, id);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_pkey PRIMARY KEY (job_id, first_row);
ALTER TABLE ONLY public.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (job_id, first_row);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replies
    ADD CONSTRAINT replies_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (job_id, first_row);
CREATE INDEX chunks_running ON public.chunks USING btree (job_id) WHERE (is_running = 1);
CREATE UNIQUE INDEX jobs_by_request_id ON public.jobs USING btree (tenant, request_id);
CREATE INDEX jobs_by_state ON public.jobs USING btree (state, id);
CREATE INDEX jobs_by_tenant ON public.jobs USING btree (tenant, id);
ALTER TABLE ONLY public.basis_names
    ADD CONSTRAINT basis_names_tenant_basis_id_fkey FOREIGN KEY (tenant, basis_id) REFERENCES public.bases(tenant, id);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id);

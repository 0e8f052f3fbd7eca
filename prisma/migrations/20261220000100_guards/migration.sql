-- The rules that must hold whatever the application does.

CREATE UNIQUE INDEX fleets_live_name ON fleets (name) WHERE deleted_at IS NULL;

CREATE UNIQUE INDEX plans_one_active_per_fleet ON plans (fleet_id)
  WHERE status IN ('approved', 'running');

CREATE UNIQUE INDEX plans_one_open_rollback ON plans (rollback_of)
  WHERE status IN ('proposed', 'approved', 'running');

CREATE INDEX moves_running ON moves (plan_id) WHERE status = 'running';

ALTER TABLE servers ADD CONSTRAINT servers_capacity_positive CHECK (capacity > 0);
ALTER TABLE sites ADD CONSTRAINT sites_cost_not_negative CHECK (cost >= 0);
ALTER TABLE sample_blocks ADD CONSTRAINT sample_blocks_whole CHECK (
  loads IS NOT NULL AND cardinality(loads) > 0 AND cardinality(times) = cardinality(loads)
  AND first_at <= last_at AND 0 <= ALL (loads) AND 'Infinity' > ALL (loads));

-- Its arguments are the count in fleets, and what each changed row adds to it.
CREATE FUNCTION note_inventory_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format(
    'UPDATE fleets SET revision = revision + 1, %1$I = %1$I + %2$s * changes.count
     FROM (SELECT fleet_id, count(*) FROM changed GROUP BY fleet_id) AS changes
     WHERE id = changes.fleet_id', TG_ARGV[0], TG_ARGV[1]::int);
  RETURN NULL;
END
$$;

CREATE TRIGGER servers_added AFTER INSERT ON servers REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('server_count', '1');
CREATE TRIGGER servers_updated AFTER UPDATE ON servers REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('server_count', '0');
CREATE TRIGGER servers_deleted AFTER DELETE ON servers REFERENCING OLD TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('server_count', '-1');
CREATE TRIGGER sites_added AFTER INSERT ON sites REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('site_count', '1');
CREATE TRIGGER sites_updated AFTER UPDATE ON sites REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('site_count', '0');
CREATE TRIGGER sites_deleted AFTER DELETE ON sites REFERENCING OLD TABLE AS changed
  EXECUTE FUNCTION note_inventory_change('site_count', '-1');

CREATE FUNCTION count_moves() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE plans SET move_counts = (
    SELECT json_build_object(
      'pending', count(*) FILTER (WHERE status = 'pending'),
      'running', count(*) FILTER (WHERE status = 'running'),
      'completed', count(*) FILTER (WHERE status = 'completed'),
      'failed', count(*) FILTER (WHERE status = 'failed'))
    FROM moves WHERE plan_id = plans.id)
  WHERE id IN (SELECT plan_id FROM changed);
  RETURN NULL;
END
$$;

CREATE TRIGGER moves_added AFTER INSERT ON moves REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION count_moves();
CREATE TRIGGER moves_updated AFTER UPDATE ON moves REFERENCING NEW TABLE AS changed
  EXECUTE FUNCTION count_moves();

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% on % is refused: %', TG_OP, TG_TABLE_NAME, TG_ARGV[0];
END
$$;

CREATE TRIGGER events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
  EXECUTE FUNCTION refuse_change('the table is append-only');

CREATE TRIGGER approvals_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON approvals
  EXECUTE FUNCTION refuse_change('the table is append-only');

CREATE TRIGGER plan_snapshots_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON plan_snapshots
  EXECUTE FUNCTION refuse_change('the table is append-only');

CREATE TRIGGER plans_inputs_fixed
  BEFORE UPDATE OF fleet_id, request, requested_by, schedule_author, rollback_of, allowances
    OR DELETE ON plans
  EXECUTE FUNCTION refuse_change('the inputs of a plan never change');

CREATE TRIGGER plans_figures_fixed BEFORE UPDATE OF figures, breakdown ON plans
  FOR EACH ROW WHEN (OLD.status NOT IN ('queued', 'solving'))
  EXECUTE FUNCTION refuse_change('the figures of a solved plan never change');

CREATE TRIGGER moves_fixed
  BEFORE UPDATE OF plan_id, number, wave, site, from_server, to_server, cost, reason
    OR DELETE OR TRUNCATE ON moves
  EXECUTE FUNCTION refuse_change('the moves of a plan never change');

CREATE FUNCTION refuse_late_moves() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (
    SELECT FROM plans WHERE id IN (SELECT plan_id FROM added) AND status <> 'solving'
  ) THEN
    RAISE EXCEPTION 'INSERT on moves is refused: the moves of a plan never change';
  END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER moves_only_while_solving AFTER INSERT ON moves REFERENCING NEW TABLE AS added
  EXECUTE FUNCTION refuse_late_moves();

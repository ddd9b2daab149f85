//! The annotations of the solve item. They change no answer, so one that cannot be followed only
//! draws a warning.

use flatzinc::expressions::annotations;
use flatzinc::{AnnExpr, Annotation, Expr};

use super::items::Item;
use super::{Reader, parse};
use crate::error::Fault;
use crate::model::{Branching, Pick, Value, ValueChoice, VariableChoice, exactly};

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::DomWDeg,
        "impact" => VariableChoice::Impact,
        "random_order" => VariableChoice::RandomOrder,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    Some(match name {
        "indomain" | "indomain_min" => ValueChoice::Assign(Pick::Min),
        "indomain_max" => ValueChoice::Assign(Pick::Max),
        "indomain_middle" => ValueChoice::Assign(Pick::Middle),
        "indomain_median" => ValueChoice::Assign(Pick::Median),
        "indomain_random" => ValueChoice::Assign(Pick::Random),
        "indomain_split" => ValueChoice::LowerHalf,
        "indomain_reverse_split" => ValueChoice::UpperHalf,
        "indomain_split_random" => ValueChoice::RandomHalf,
        "indomain_interval" => ValueChoice::FirstInterval,
        "outdomain_min" => ValueChoice::Exclude(Pick::Min),
        "outdomain_max" => ValueChoice::Exclude(Pick::Max),
        "outdomain_median" => ValueChoice::Exclude(Pick::Median),
        "outdomain_random" => ValueChoice::Exclude(Pick::Random),
        _ => return None,
    })
}

/// The choice that an argument names.
fn choice<T>(argument: &AnnExpr, by_name: fn(&str) -> Option<T>) -> Result<T, Fault> {
    let AnnExpr::Expr(Expr::VarParIdentifier(name)) = argument else {
        return Err(Fault::Expected("the name of a choice"));
    };
    by_name(name).ok_or_else(|| Fault::Expected("one of MiniZinc's standard choices").named(name))
}

impl Reader {
    pub(super) fn read_search(&mut self, item: &Item) {
        for (name, text) in item.annotations() {
            match parse(annotations, text) {
                Ok(parsed) => self.follow_each(&parsed, item.line),
                Err(fault) => self.pass_over(name, &fault, item.line),
            }
        }
    }

    fn follow_each(&mut self, annotations: &[Annotation], line: usize) {
        for annotation in annotations {
            if let Err(fault) = self.follow(annotation, line) {
                self.pass_over(&annotation.id, &fault, line);
            }
        }
    }

    fn pass_over(&mut self, name: &str, fault: &Fault, line: usize) {
        self.model
            .warnings
            .push(format!("line {line}: the annotation `{name}` is ignored: {fault}"));
    }

    fn follow(&mut self, annotation: &Annotation, line: usize) -> Result<(), Fault> {
        match (annotation.id.as_str(), &annotation.expressions[..]) {
            ("seq_search" | "warm_start_array", [AnnExpr::Annotations(parts)]) => {
                self.follow_each(parts, line);
            }
            // The parser takes a list without calls for an array.
            ("seq_search" | "warm_start_array", [AnnExpr::Expr(Expr::ArrayOfBool(_))]) => {}
            ("int_search" | "bool_search", [operands, variable, value, ..]) => {
                self.model.search.branchings.push(Branching {
                    operands: self.argument(operands)?.array()?.clone(),
                    variable_choice: choice(variable, variable_choice)?,
                    value_choice: choice(value, value_choice)?,
                });
            }
            ("warm_start", arguments) => {
                let [operands, values] = exactly(arguments)?;
                let (operands, values) = (self.argument(operands)?, self.argument(values)?);
                let pairs = operands.array()?.iter().copied().zip(values.constants()?);
                self.model.search.warm_start.extend(pairs);
            }
            ("relax_and_reconstruct", [operands, ..]) => {
                let operands = self.argument(operands)?;
                self.model.search.relaxed.extend(operands.array()?.iter());
            }
            // The engine restarts on a schedule of its own.
            (name, _) if name.starts_with("restart_") => {}
            _ => return Err(Fault::Expected("one of MiniZinc's search annotations for integers")),
        }
        Ok(())
    }

    fn argument(&self, argument: &AnnExpr) -> Result<Value, Fault> {
        match argument {
            AnnExpr::Expr(expression) => self.names.value(expression),
            _ => Err(Fault::Expected("an array of integers or Booleans")),
        }
    }
}

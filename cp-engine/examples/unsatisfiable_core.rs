//! Three talks in one room, and more wishes than can be met. A minimal core names those that clash.

use cp_engine::{Engine, Error, Task};

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    let starts = engine.new_integers(3, 9..=15)?;
    let (keynote, workshop, panel) = (starts[0], starts[1], starts[2]);
    engine.add_no_overlap([Task::new(keynote, 1), Task::new(workshop, 3), Task::new(panel, 2)])?;

    let wishes = [
        ("the keynote starts at 10", engine.equals(keynote, 10)?),
        ("the panel follows the keynote", engine.reify(panel.at_least(keynote + 1))?),
        ("the workshop ends by 13", workshop.at_most(10)),
        ("the panel starts by 14", panel.at_most(14)),
    ];
    let literals = wishes.map(|(_, literal)| literal);
    let outcome = engine.solver().assume(&literals).minimal_core().satisfy()?;

    let core = outcome.core.expect("the wishes clash").assumptions;
    println!("these cannot all hold:");
    for (wish, _) in wishes.iter().filter(|(_, literal)| core.contains(literal)) {
        println!("  {wish}");
    }
    assert_eq!(core, [literals[0], literals[2]]);
    Ok(())
}

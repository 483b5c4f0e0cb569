//! What a field or an element becomes where it is stored without a box.

use modc_abi::packing::{MAX_COLUMNS, Packing};
use modc_cfa::facts::{Facts, ObjectId, ObjectKind, Scalars, Value};
use modc_ir::{Columns, Kind, Machine, Shape};
use modc_low::Ty;

/// One machine value, or the fields of a tuple. Where the flows alone choose the layout, a field may be a
/// [`Ty::Scalar`] too. None points into the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    types: [Ty; MAX_COLUMNS],
    count: u8,
}

impl Row {
    fn new(types: impl Iterator<Item = Ty>) -> Row {
        let mut row = Row { types: [Ty::Scalar; MAX_COLUMNS], count: 0 };
        for ty in types {
            row.types[usize::from(row.count)] = ty;
            row.count += 1;
        }
        row
    }

    pub fn types(&self) -> &[Ty] {
        &self.types[..self.count.into()]
    }

    /// The shape of its values, unless it is one machine value.
    pub fn tuple(&self) -> Option<Shape> {
        (self.count > 1).then_some(Shape::Tuple(self.count.into()))
    }

    pub fn machines(&self) -> usize {
        self.types().iter().filter(|ty| ty.machine().is_some()).count()
    }

    pub fn packing(&self) -> Packing {
        Packing::new(self.types().iter().map(|ty| ty.machine().map_or(8, Machine::bytes)))
    }

    /// The one machine type of all these values.
    pub fn of_machines<'a>(mut values: impl Iterator<Item = &'a Value>) -> Option<Row> {
        let ty = values.next()?.machine()?;
        values.all(|value| value.machine() == Some(ty)).then(|| Columns::single(ty).into())
    }

    /// The row of all these values, if they are tuples that have one.
    pub fn of_tuples<'a>(facts: &Facts, values: impl Iterator<Item = &'a Value>) -> Option<Row> {
        let mut fields: Vec<Scalars> = Vec::new();
        for value in values {
            for object in value.scalars.is_empty().then_some(&value.objects)? {
                let size = tuple_size(facts, *object).filter(|size| fields.is_empty() || *size == fields.len())?;
                fields.resize(size, Scalars::EMPTY);
                for (joined, node) in fields.iter_mut().zip(&facts.objects[*object].fields) {
                    // A field of an imported object is empty until the analysis reads it, and may hold anything.
                    let field = Some(&facts.values[*node]).filter(|it| it.objects.is_empty() && !it.is_empty())?;
                    *joined = joined.join(field.scalars);
                }
            }
        }
        let column = |scalars: Scalars| {
            let is_word = scalars.machines().next().is_none() && !scalars.may_be(Kind::String);
            scalars.machine().map(Ty::Machine).or(is_word.then_some(Ty::Scalar))
        };
        let types: Vec<Ty> = fields.into_iter().map(column).collect::<Option<_>>()?;
        (!types.is_empty()).then(|| Row::new(types.into_iter()))
    }
}

impl From<Columns> for Row {
    fn from(columns: Columns) -> Row {
        Row::new(columns.types().map(Ty::Machine))
    }
}

/// How many fields an object has, if it is a tuple that could be a row.
pub fn tuple_size(facts: &Facts, object: ObjectId) -> Option<usize> {
    let ObjectKind::Data(Shape::Tuple(size)) = facts.objects[object].kind else { return None };
    Some(size as usize).filter(|size| Columns::suit_tuple(*size))
}

datatype traversal = RowMajor | ColMajor

local
  datatype 'a array = Grid of int * int * 'a Array.array

  fun place (Grid (rows, columns, _), i, j) =
    if i < 0 orelse i >= rows orelse j < 0 orelse j >= columns then raise Subscript else i * columns + j

  fun indices (RowMajor, rows, columns) = List.tabulate (rows * columns, fn k => (k div columns, k mod columns))
    | indices (ColMajor, rows, columns) = List.tabulate (rows * columns, fn k => (k mod rows, k div rows))
in
  type 'a array = 'a array

  fun array (rows, columns, x) =
    if rows < 0 orelse columns < 0 then raise Size else Grid (rows, columns, Array.array (rows * columns, x))

  fun fromList lists =
    let val columns = case lists of [] => 0 | first :: _ => length first
    in
      if List.exists (fn row => length row <> columns) lists then raise Size
      else Grid (length lists, columns, Array.fromList (List.concat lists))
    end

  fun dimensions (Grid (rows, columns, _)) = (rows, columns)
  fun nRows grid = #1 (dimensions grid)
  fun nCols grid = #2 (dimensions grid)
  fun sub (grid as Grid (_, _, cells), i, j) = Array.sub (cells, place (grid, i, j))
  fun update (grid as Grid (_, _, cells), i, j, x) = Array.update (cells, place (grid, i, j), x)
  fun row (grid, i) = Vector.tabulate (nCols grid, fn j => sub (grid, i, j))
  fun column (grid, j) = Vector.tabulate (nRows grid, fn i => sub (grid, i, j))

  fun tabulate order (rows, columns, f) =
    if rows < 0 orelse columns < 0 then raise Size
    else
      let
        val positions = indices (order, rows, columns)
        val values = map f positions
        val grid = Grid (rows, columns, Array.fromList values)
      in
        ListPair.app (fn ((i, j), x) => update (grid, i, j, x)) (positions, values); grid
      end

  fun fold order f acc grid =
    foldl (fn ((i, j), acc) => f (sub (grid, i, j), acc)) acc (indices (order, nRows grid, nCols grid))

  fun app order f grid = fold order (fn (x, ()) => f x) () grid

  fun modify order f grid =
    List.app (fn (i, j) => update (grid, i, j, f (sub (grid, i, j)))) (indices (order, nRows grid, nCols grid))

  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}

  fun foldi order f acc {base, row, col, nrows, ncols} =
    let
      fun extent (start, wanted, all) =
        let val count = getOpt (wanted, all - start)
        in if start < 0 orelse count < 0 orelse start + count > all then raise Subscript else count end
      fun visit ((i, j), acc) = f (row + i, col + j, sub (base, row + i, col + j), acc)
    in
      foldl visit acc (indices (order, extent (row, nrows, nRows base), extent (col, ncols, nCols base)))
    end

  fun appi order f region = foldi order (fn (i, j, x, ()) => f (i, j, x)) () region
  fun modifyi order f (region : 'a region) = appi order (fn (i, j, x) => update (#base region, i, j, f (i, j, x))) region

  fun copy {src : 'a region, dst, dst_row, dst_col} =
    List.app (fn (i, j, x) => update (dst, dst_row + i - #row src, dst_col + j - #col src, x))
      (foldi RowMajor (fn (i, j, x, cells) => (i, j, x) :: cells) [] src)
end

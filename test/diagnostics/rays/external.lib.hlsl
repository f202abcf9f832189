// options: convention=native
void elsewhere();

[shader("raygeneration")] void rays() {
  elsewhere(); // error: undefined-function
}
